<!-- Closed forms.
/tops/nand/unavailability 0.98
/tops/nor/unavailability 0.72
/tops/parity/unavailability 0.404
/tops/iff/unavailability 0.74
/tops/iff-chain/unavailability 0.404
/tops/imply/unavailability 0.92
/tops/vote/unavailability 0.098
/tops/one-or-two/unavailability 0.49
/tops/at-most-one/unavailability 0.902
/tops/nested/unavailability 0.28
/tops/alias/unavailability 0.3
-->
<opsa-mef>
  <define-fault-tree name="Connectives">
    <define-gate name="nand"><nand><basic-event name="A"/><basic-event name="B"/></nand></define-gate>
    <define-gate name="nor"><nor><basic-event name="A"/><basic-event name="B"/></nor></define-gate>
    <define-gate name="parity"><xor><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></xor></define-gate>
    <define-gate name="iff"><iff><basic-event name="A"/><basic-event name="B"/></iff></define-gate>
    <define-gate name="iff-chain"><iff><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></iff></define-gate>
    <define-gate name="imply"><imply><basic-event name="A"/><basic-event name="B"/></imply></define-gate>
    <define-gate name="vote"><atleast min="2"><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></atleast></define-gate>
    <define-gate name="one-or-two"><cardinality min="1" max="2"><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></cardinality></define-gate>
    <define-gate name="at-most-one"><cardinality min="0" max="1"><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></cardinality></define-gate>
    <define-gate name="nested"><or><and><basic-event name="A"/><constant value="true"/></and><and><event name="B"/><not><event name="A" type="basic-event"/></not></and><constant value="false"/></or></define-gate>
    <define-gate name="alias"><null><basic-event name="C"/></null></define-gate>
    <define-basic-event name="A"><float value="0.1"/></define-basic-event>
    <define-basic-event name="B"><float value="0.2"/></define-basic-event>
    <define-basic-event name="C"><float value="0.3"/></define-basic-event>
  </define-fault-tree>
</opsa-mef>
