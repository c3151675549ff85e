<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE opsa-mef>
<opsa-mef>
  <define-fault-tree name="Plant">
    <define-gate name="Top">
      <label>The plant stops</label>
      <or>
        <and><gate name="Feed.Dry"/><not><house-event name="Bypass"/></not></and>
        <atleast min="2"><event name="P1"/><event name="P2"/><event name="P3"/></atleast>
        <gate name="Logic"/>
      </or>
    </define-gate>
    <define-gate name="Logic">
      <cardinality min="3" max="4">
        <xor><basic-event name="Worn"/><basic-event name="Tested"/></xor>
        <nand><event name="Worn"/><constant value="true"/></nand>
        <nor><event name="Repaired"/><event name="Chosen"/></nor>
        <iff><event name="Tested"/><event name="Chosen"/></iff>
        <imply><event name="Repaired"/><event name="Worn"/></imply>
      </cardinality>
    </define-gate>
    <define-component name="Feed" role="private">
      <define-gate name="Dry"><basic-event name="Worn"/></define-gate>
      <define-basic-event name="Worn">
        <exponential><parameter name="rate"/><system-mission-time/></exponential>
      </define-basic-event>
    </define-component>
  </define-fault-tree>
  <define-CCF-group name="Pumps" model="alpha-factor">
    <members><basic-event name="P1"/><basic-event name="P2"/><basic-event name="P3"/></members>
    <distribution><exponential><float value="1e-4"/><system-mission-time/></exponential></distribution>
    <factors>
      <factor level="1"><float value="0.9"/></factor>
      <factor level="2"><float value="0.07"/></factor>
      <factor level="3"><float value="0.03"/></factor>
    </factors>
  </define-CCF-group>
  <model-data>
    <define-parameter name="rate" unit="hours-1">
      <lognormal-deviate><float value="2e-4"/><int value="3"/><float value="0.95"/></lognormal-deviate>
    </define-parameter>
    <define-house-event name="Bypass"><constant value="false"/></define-house-event>
    <define-basic-event name="Worn">
      <Weibull><float value="5e3"/><float value="1.5"/><float value="10"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="Tested">
      <periodic-test><float value="1e-4"/><float value="720"/><float value="360"/><system-mission-time/></periodic-test>
    </define-basic-event>
    <define-basic-event name="Repaired">
      <GLM><float value="0.01"/><mul><int value="2"/><parameter name="rate"/></mul><float value="0.1"/><system-mission-time/></GLM>
    </define-basic-event>
    <define-basic-event name="Chosen">
      <switch>
        <case><lt><parameter name="rate"/><float value="0"/></lt><div><pi/><int value="10"/></div></case>
        <histogram><float value="0"/><bin><float value="0.1"/><int value="3"/></bin><bin><float value="0.5"/><int value="1"/></bin></histogram>
      </switch>
    </define-basic-event>
  </model-data>
</opsa-mef>
