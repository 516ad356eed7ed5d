<!-- Computed by SCRAM 0.16.2.
/tops/timed/unavailability 0.564741
/tops/phi/unavailability 0.0812779
/tops/alpha/unavailability 0.00604836
/tops/short/unavailability 0.020295
/tops/mgl/unavailability 0.012586
/tops/beta/unavailability 0.0378125
-->
<opsa-mef>
  <define-fault-tree name="Groups">
    <define-gate name="beta"><atleast min="2"><basic-event name="beta1"/><basic-event name="beta2"/><basic-event name="beta3"/></atleast></define-gate>
    <define-CCF-group name="beta-group" model="beta-factor"><members><basic-event name="beta1"/><basic-event name="beta2"/><basic-event name="beta3"/></members><distribution><float value="0.1"/></distribution><factors><factor level="3"><float value="0.2"/></factor></factors></define-CCF-group>
    <define-gate name="mgl"><atleast min="2"><basic-event name="mgl1"/><basic-event name="mgl2"/><basic-event name="mgl3"/></atleast></define-gate>
    <define-CCF-group name="mgl-group" model="MGL"><members><basic-event name="mgl1"/><basic-event name="mgl2"/><basic-event name="mgl3"/></members><distribution><float value="0.05"/></distribution><factors><factor level="3"><float value="0.3"/></factor><factor level="2"><float value="0.1"/></factor></factors></define-CCF-group>
    <define-gate name="short"><atleast min="2"><basic-event name="short1"/><basic-event name="short2"/><basic-event name="short3"/><basic-event name="short4"/></atleast></define-gate>
    <define-CCF-group name="short-group" model="MGL"><members><basic-event name="short1"/><basic-event name="short2"/><basic-event name="short3"/><basic-event name="short4"/></members><distribution><float value="0.05"/></distribution><factors><factor level="2"><float value="0.1"/></factor><factor level="3"><float value="0.3"/></factor></factors></define-CCF-group>
    <define-gate name="alpha"><atleast min="2"><basic-event name="alpha1"/><basic-event name="alpha2"/><basic-event name="alpha3"/></atleast></define-gate>
    <define-CCF-group name="alpha-group" model="alpha-factor"><members><basic-event name="alpha1"/><basic-event name="alpha2"/><basic-event name="alpha3"/></members><distribution><float value="0.02"/></distribution><factors><factor level="1"><float value="0.9"/></factor><factor level="2"><float value="0.07"/></factor><factor level="3"><float value="0.03"/></factor></factors></define-CCF-group>
    <define-gate name="phi"><atleast min="2"><basic-event name="phi1"/><basic-event name="phi2"/><basic-event name="phi3"/></atleast></define-gate>
    <define-CCF-group name="phi-group" model="phi-factor"><members><basic-event name="phi1"/><basic-event name="phi2"/><basic-event name="phi3"/></members><distribution><float value="0.1"/></distribution><factors><factor level="1"><float value="0.7"/></factor><factor level="2"><float value="0.2"/></factor><factor level="3"><float value="0.1"/></factor></factors></define-CCF-group>
    <define-gate name="timed"><atleast min="2"><basic-event name="timed1"/><basic-event name="timed2"/><basic-event name="timed3"/></atleast></define-gate>
    <define-CCF-group name="timed-group" model="beta-factor"><members><basic-event name="timed1"/><basic-event name="timed2"/><basic-event name="timed3"/></members><distribution><exponential><lognormal-deviate><float value="0.0001"/><float value="3"/><float value="0.95"/></lognormal-deviate><system-mission-time/></exponential></distribution><factors><factor level="3"><float value="0.1"/></factor></factors></define-CCF-group>
  </define-fault-tree>
</opsa-mef>
