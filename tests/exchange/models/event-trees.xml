<!-- Computed by SCRAM 0.16.2.
/event_trees/Response/outcomes/Fire/probability 0.154
/event_trees/Response/outcomes/Safe/probability 0.504
/event_trees/Response/outcomes/Spill/probability 0.126
/event_trees/Weather/outcomes/Calm/probability 0.7
/event_trees/Weather/outcomes/Damage/probability 0.07
-->
<opsa-mef>
  <define-initiating-event name="Leak" event-tree="Response"/>
  <define-initiating-event name="Storm" event-tree="Weather"/>
  <define-rule name="darken"><set-house-event name="night"><constant value="true"/></set-house-event></define-rule>
  <define-event-tree name="Response">
    <define-functional-event name="Alarm"/>
    <define-functional-event name="Valve"/>
    <define-sequence name="Safe"/>
    <define-sequence name="Spill"/>
    <define-sequence name="Worse"><event-tree name="Escalation"/></define-sequence>
    <define-branch name="isolate">
      <fork functional-event="Valve">
        <path state="shut"><collect-formula><not><gate name="valve"/></not></collect-formula><sequence name="Safe"/></path>
        <path state="open"><collect-formula><gate name="valve"/></collect-formula><sequence name="Spill"/></path>
      </fork>
    </define-branch>
    <initial-state>
      <fork functional-event="Alarm">
        <path state="heard"><collect-formula><not><gate name="alarm"/></not></collect-formula><branch name="isolate"/></path>
        <path state="missed"><collect-formula><gate name="alarm"/></collect-formula><rule name="darken"/><sequence name="Worse"/></path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-event-tree name="Escalation">
    <define-functional-event name="Crew"/>
    <define-sequence name="Fire"/>
    <initial-state>
      <fork functional-event="Crew">
        <path state="late"><collect-formula><gate name="crew"/></collect-formula><sequence name="Fire"/></path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-event-tree name="Weather">
    <define-functional-event name="Wind"/>
    <define-functional-event name="Roof"/>
    <define-sequence name="Calm"/>
    <define-sequence name="Damage"/>
    <define-branch name="roof">
      <fork functional-event="Roof">
        <path state="lifts"><if><test-functional-event name="Wind" state="gale"/><collect-expression><float value="0.5"/></collect-expression><collect-expression><float value="0.1"/></collect-expression></if><sequence name="Damage"/></path>
      </fork>
    </define-branch>
    <initial-state>
      <fork functional-event="Wind">
        <path state="light"><collect-expression><float value="0.7"/></collect-expression><sequence name="Calm"/></path>
        <path state="strong"><collect-expression><float value="0.2"/></collect-expression><branch name="roof"/></path>
        <path state="gale"><collect-expression><float value="0.1"/></collect-expression><branch name="roof"/></path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-fault-tree name="Barriers">
    <define-gate name="alarm"><or><basic-event name="A"/><basic-event name="C"/></or></define-gate>
    <define-gate name="valve"><or><basic-event name="B"/><basic-event name="C"/></or></define-gate>
    <define-gate name="crew"><or><basic-event name="A"/><and><basic-event name="B"/><house-event name="night"/></and></or></define-gate>
    <define-house-event name="night"/>
    <define-basic-event name="A"><float value="0.1"/></define-basic-event>
    <define-basic-event name="B"><float value="0.2"/></define-basic-event>
    <define-basic-event name="C"><float value="0.3"/></define-basic-event>
  </define-fault-tree>
</opsa-mef>
