<opsa-mef>
<define-fault-tree name="Plant">
  <define-gate name="top"><and><gate name="train"/><basic-event name="A"/><true/></and></define-gate>
  <define-gate name="train"><or><basic-event name="B"/><basic-event name="X"/><house-event name="Out"/></or></define-gate>
  <define-house-event name="Out"><false/></define-house-event>
  <define-parameter name="p"><float value="0.1"/></define-parameter>
  <define-parameter name="q"><float value="0.3"/></define-parameter>
  <define-basic-event name="A"><parameter name="p"/></define-basic-event>
  <define-basic-event name="B"><float value="0.2"/></define-basic-event>
  <define-basic-event name="C"><float value="0.2"/></define-basic-event>
  <define-basic-event name="D"><float value="0.2"/></define-basic-event>
  <define-CCF-group name="Pair" model="beta-factor"><members><basic-event name="X"/><basic-event name="Y"/></members>
    <distribution><parameter name="q"/></distribution><factor><float value="0.1"/></factor></define-CCF-group>
</define-fault-tree>
<define-substitution name="Never"><hypothesis><and><basic-event name="C"/><basic-event name="D"/></and></hypothesis>
  <target><constant value="false"/></target></define-substitution>
<define-substitution name="Swap"><hypothesis><basic-event name="C"/></hypothesis>
  <source><basic-event name="C"/></source><target><basic-event name="D"/></target></define-substitution>
<define-alignment name="Year">
  <define-phase name="Run" time-fraction="0.9"/>
  <define-phase name="Service" time-fraction="0.1">
    <set-house-event name="Out"><constant value="true"/></set-house-event>
    <set-parameter name="q"><float value="0.5"/></set-parameter>
  </define-phase>
</define-alignment>
<define-initiating-event name="Leak"><gate name="train"/></define-initiating-event>
<define-initiating-event-group name="Leaks" event-tree="Response"><initiating-event name="Leak"/></define-initiating-event-group>
<define-consequence name="Lost"><initiating-event name="Leak"/><sequence name="Bad"/></define-consequence>
<define-consequence-group name="All"><consequence name="Lost"/></define-consequence-group>
<define-event-tree name="Response"><define-functional-event name="F"/><define-sequence name="Ok"/><define-sequence name="Bad"/>
  <initial-state><fork functional-event="F">
    <path state="no"><set-gate name="top"><not><gate name="top"/></not></set-gate>
      <collect-formula><gate name="top"/></collect-formula><sequence name="Ok"/></path>
    <path state="yes">
      <if><gt><parameter name="p"/><float value="0"/></gt><set-parameter name="p"><float value="0.4"/></set-parameter></if>
      <collect-formula><gate name="top"/></collect-formula><sequence name="Bad"/></path>
  </fork></initial-state>
</define-event-tree>
</opsa-mef>
