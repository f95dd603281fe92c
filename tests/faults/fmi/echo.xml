<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="echo" instantiationToken="x">
<CoSimulation modelIdentifier="echo" canHandleVariableCommunicationStepSize="true"/>
<UnitDefinitions><Unit name="W"><BaseUnit kg="1" m="2" s="-3"/></Unit></UnitDefinitions>
<TypeDefinitions><EnumerationType name="Fuel"><Item name="MGO" value="1"/><Item name="LNG" value="2"/></EnumerationType></TypeDefinitions>
<DefaultExperiment startTime="0" stopTime="1" stepSize="0.1"/>
<ModelVariables>
<Float64 name="time" valueReference="0" causality="independent" variability="continuous"/>
<Float64 name="u" valueReference="1" causality="input" start="0"></Float64>
<Float64 name="k" valueReference="2" causality="parameter" variability="fixed" start="1"/>
<Float64 name="b" valueReference="3" causality="parameter" variability="fixed" start="0"/>
<Float64 name="y" valueReference="4" causality="output"/>
<Int32 name="mode" valueReference="5" causality="parameter" variability="fixed" start="0"/>
<Int32 name="mode_out" valueReference="6" causality="output"/>
<Boolean name="flag" valueReference="7" causality="parameter" variability="fixed" start="false"/>
<Boolean name="flag_out" valueReference="8" causality="output"/>
<Enumeration name="fuel" declaredType="Fuel" valueReference="9" causality="parameter" variability="fixed" start="1"/>
<Enumeration name="fuel_out" declaredType="Fuel" valueReference="10" causality="output"/>
<Float64 name="p" unit="W" valueReference="11" causality="parameter" variability="fixed" start="0 0"><Dimension start="2"/></Float64>
<Float64 name="p_out" unit="W" valueReference="12" causality="output"><Dimension start="2"/></Float64>
<UInt64 name="n" valueReference="13" causality="structuralParameter" variability="fixed" start="3"/>
<UInt64 name="n_out" valueReference="14" causality="output"/>
<Float64 name="c" valueReference="15" causality="calculatedParameter" variability="fixed"/>
<Float64 name="ua" unit="W" valueReference="16" causality="input" start="0 0"><Dimension start="2"/></Float64>
<Float64 name="ua_out" unit="W" valueReference="17" causality="output"><Dimension start="2"/></Float64>
</ModelVariables><ModelStructure>
<Output valueReference="4"/><Output valueReference="6"/><Output valueReference="8"/><Output valueReference="10"/><Output valueReference="12"/><Output valueReference="14"/><Output valueReference="17"/>
<InitialUnknown valueReference="4"/><InitialUnknown valueReference="6"/><InitialUnknown valueReference="8"/><InitialUnknown valueReference="10"/><InitialUnknown valueReference="12"/><InitialUnknown valueReference="14"/><InitialUnknown valueReference="15"/><InitialUnknown valueReference="17"/>
</ModelStructure></fmiModelDescription>
