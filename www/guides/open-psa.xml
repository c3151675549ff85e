<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="NoCooling">  <!-- The gate that no other uses is the top event. -->
      <or>                          <!-- Also and, not, xor, nand, nor, imply, iff. They can nest. -->
        <gate name="Pumps"/>
        <and><basic-event name="Valve"/><house-event name="Winter"/></and>
      </or>
    </define-gate>
    <define-gate name="Pumps">
      <atleast min="2"><event name="A"/><event name="B"/><event name="C"/></atleast>
    </define-gate>
  </define-fault-tree>

  <define-CCF-group name="Wear" model="beta-factor">  <!-- Also MGL, alpha-factor, phi-factor. -->
    <members><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></members>
    <distribution><float value="0.01"/></distribution>
    <factor><float value="0.05"/></factor>
  </define-CCF-group>

  <model-data>
    <define-parameter name="rate"><float value="1e-5"/></define-parameter>
    <define-house-event name="Winter"><constant value="true"/></define-house-event>
    <define-basic-event name="Valve">  <!-- Also float, GLM, Weibull, periodic-test, and deviates. -->
      <exponential><parameter name="rate"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
