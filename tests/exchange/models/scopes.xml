<!-- Computed by SCRAM 0.16.2.
/tops/North.TOP/unavailability 0.0524512
/tops/South.TOP/unavailability 0.02
-->
<opsa-mef>
  <define-fault-tree name="North">
    <define-gate name="TOP" role="private"><or><gate name="Pumps.both"/><event name="valve"/><basic-event name="power"/></or></define-gate>
    <define-basic-event name="valve" role="private"><float value="0.01"/></define-basic-event>
    <define-component name="Pumps" role="private">
      <define-gate name="both"><and><basic-event name="left"/><basic-event name="right"/></and></define-gate>
      <define-parameter name="q"><float value="0.2"/></define-parameter>
      <define-basic-event name="left"><parameter name="q"/></define-basic-event>
      <define-basic-event name="right" role="public"><parameter name="q"/></define-basic-event>
    </define-component>
  </define-fault-tree>
  <define-fault-tree name="South">
    <define-gate name="TOP" role="private"><and><basic-event name="valve"/><basic-event name="right"/><basic-event name="North.Pumps.left"/><house-event name="on"/><not><house-event name="off"/></not></and></define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="valve"><float value="0.5"/></define-basic-event>
    <define-basic-event name="power"><div><parameter name="q"/><float value="100"/></div></define-basic-event>
    <define-parameter name="q"><float value="0.3"/></define-parameter>
    <define-house-event name="on"><constant value="true"/></define-house-event>
    <define-house-event name="off"/>
  </model-data>
</opsa-mef>
