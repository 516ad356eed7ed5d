<!-- Computed by SCRAM 0.16.2.
/tops/histogram/unavailability 0.1
/tops/beta/unavailability 0.02
/tops/lognormal-of-log/unavailability 0.0010333
/tops/lognormal/unavailability 0.001
/tops/uniform/unavailability 0.2
/tops/scaled/unavailability 0.0419364
/tops/arithmetic/unavailability 0.1
/tops/tested/unavailability 0.001998
/tops/functions/unavailability 0.337757
/tops/weibull/unavailability 0.199397
/tops/normal/unavailability 0.2
/tops/tested-repaired/unavailability 0.363077
/tops/condition/unavailability 0.25
/tops/tested-imperfectly/unavailability 0.668316
/tops/fixed-time/unavailability 0.0237143
/tops/glm-on-demand/unavailability 0.622129
/tops/gamma/unavailability 0.002
/tops/cases/unavailability 0.2
/tops/glm/unavailability 0.166662
/tops/exponential/unavailability 0.0838727
-->
<opsa-mef>
  <define-fault-tree name="Laws">
    <define-parameter name="rate" unit="hours-1"><mul><parameter name="h"/><float value="2"/></mul></define-parameter>
    <define-parameter name="h"><float value="5e-06"/></define-parameter>
    <define-gate name="exponential"><basic-event name="exponential-event"/></define-gate>
    <define-basic-event name="exponential-event"><exponential><parameter name="rate"/><system-mission-time/></exponential></define-basic-event>
    <define-gate name="glm"><basic-event name="glm-event"/></define-gate>
    <define-basic-event name="glm-event"><GLM><float value="0"/><float value="0.0002"/><float value="0.001"/><system-mission-time/></GLM></define-basic-event>
    <define-gate name="glm-on-demand"><basic-event name="glm-on-demand-event"/></define-gate>
    <define-basic-event name="glm-on-demand-event"><GLM><float value="0.05"/><float value="0.0002"/><float value="0.0001"/><system-mission-time/></GLM></define-basic-event>
    <define-gate name="weibull"><basic-event name="weibull-event"/></define-gate>
    <define-basic-event name="weibull-event"><Weibull><float value="20000"/><float value="1.7"/><float value="500"/><system-mission-time/></Weibull></define-basic-event>
    <define-gate name="fixed-time"><basic-event name="fixed-time-event"/></define-gate>
    <define-basic-event name="fixed-time-event"><exponential><float value="0.001"/><float value="24"/></exponential></define-basic-event>
    <define-gate name="tested"><basic-event name="tested-event"/></define-gate>
    <define-basic-event name="tested-event"><periodic-test><float value="0.0001"/><float value="720"/><float value="100"/><system-mission-time/></periodic-test></define-basic-event>
    <define-gate name="tested-repaired"><basic-event name="tested-repaired-event"/></define-gate>
    <define-basic-event name="tested-repaired-event"><periodic-test><float value="0.0003"/><float value="0.001"/><float value="2000"/><float value="1500"/><system-mission-time/></periodic-test></define-basic-event>
    <define-gate name="tested-imperfectly"><basic-event name="tested-imperfectly-event"/></define-gate>
    <define-basic-event name="tested-imperfectly-event"><periodic-test><float value="0.0007"/><float value="0.0006"/><float value="0.0004"/><float value="120"/><float value="4740"/><float value="0.01"/><float value="20"/><bool value="true"/><float value="0.9"/><float value="0.01"/><system-mission-time/></periodic-test></define-basic-event>
    <define-gate name="arithmetic"><basic-event name="arithmetic-event"/></define-gate>
    <define-basic-event name="arithmetic-event"><div><sub><add><float value="1"/><mul><float value="2"/><float value="3"/></mul><pow><float value="2"/><float value="3"/></pow></add><sqrt><float value="16"/></sqrt><abs><neg><float value="1"/></neg></abs></sub><max><ceil><float value="99.5"/></ceil><floor><float value="7.5"/></floor></max></div></define-basic-event>
    <define-gate name="functions"><basic-event name="functions-event"/></define-gate>
    <define-basic-event name="functions-event"><mean><max><float value="0"/><sin><div><pi/><float value="6"/></div></sin></max><log><exp><float value="0.25"/></exp></log><log10><float value="2"/></log10><div><max><float value="0"/><mod><int value="7"/><int value="4"/></mod></max><float value="10"/></div></mean></define-basic-event>
    <define-gate name="condition"><basic-event name="condition-event"/></define-gate>
    <define-basic-event name="condition-event"><ite><and><lt><float value="1"/><float value="2"/></lt><not><eq><float value="1"/><float value="2"/></eq></not></and><float value="0.25"/><float value="0.75"/></ite></define-basic-event>
    <define-gate name="cases"><basic-event name="cases-event"/></define-gate>
    <define-basic-event name="cases-event"><switch><case><gt><float value="1"/><float value="2"/></gt><float value="0.1"/></case><case><geq><float value="2"/><float value="2"/></geq><float value="0.2"/></case><float value="0.3"/></switch></define-basic-event>
    <define-gate name="scaled"><basic-event name="scaled-event"/></define-gate>
    <define-basic-event name="scaled-event"><mul><float value="0.5"/><exponential><parameter name="rate"/><system-mission-time/></exponential></mul></define-basic-event>
    <define-gate name="uniform"><basic-event name="uniform-event"/></define-gate>
    <define-basic-event name="uniform-event"><uniform-deviate><float value="0.1"/><float value="0.3"/></uniform-deviate></define-basic-event>
    <define-gate name="normal"><basic-event name="normal-event"/></define-gate>
    <define-basic-event name="normal-event"><normal-deviate><float value="0.2"/><float value="0.01"/></normal-deviate></define-basic-event>
    <define-gate name="lognormal"><basic-event name="lognormal-event"/></define-gate>
    <define-basic-event name="lognormal-event"><lognormal-deviate><float value="0.001"/><float value="3"/><float value="0.95"/></lognormal-deviate></define-basic-event>
    <define-gate name="lognormal-of-log"><basic-event name="lognormal-of-log-event"/></define-gate>
    <define-basic-event name="lognormal-of-log-event"><lognormal-deviate><float value="-7"/><float value="0.5"/></lognormal-deviate></define-basic-event>
    <define-gate name="gamma"><basic-event name="gamma-event"/></define-gate>
    <define-basic-event name="gamma-event"><gamma-deviate><float value="2"/><float value="0.001"/></gamma-deviate></define-basic-event>
    <define-gate name="beta"><basic-event name="beta-event"/></define-gate>
    <define-basic-event name="beta-event"><beta-deviate><float value="2"/><float value="98"/></beta-deviate></define-basic-event>
    <define-gate name="histogram"><basic-event name="histogram-event"/></define-gate>
    <define-basic-event name="histogram-event"><histogram><float value="0"/><bin><float value="0.1"/><float value="3"/></bin><bin><float value="0.4"/><float value="1"/></bin></histogram></define-basic-event>
  </define-fault-tree>
</opsa-mef>
