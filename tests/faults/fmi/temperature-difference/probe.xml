<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="probe" guid="{0}">
<CoSimulation modelIdentifier="probe" canHandleVariableCommunicationStepSize="true"><SourceFiles><File name="probe.c"/></SourceFiles></CoSimulation>
<UnitDefinitions><Unit name="K"><BaseUnit K="1"/><DisplayUnit name="degC" offset="-273.15"/></Unit><Unit name="degC"><BaseUnit K="1" offset="273.15"/></Unit></UnitDefinitions>
<DefaultExperiment stopTime="1" stepSize="0.5"/>
<ModelVariables>
<ScalarVariable name="rise" valueReference="0" causality="parameter" variability="fixed"><Real start="1" unit="K" relativeQuantity="true"/></ScalarVariable>
<ScalarVariable name="u" valueReference="1" causality="input"><Real start="10"/></ScalarVariable>
<ScalarVariable name="rise_in" valueReference="2" causality="input"><Real start="0" unit="degC" relativeQuantity="true"/></ScalarVariable>
<ScalarVariable name="label" valueReference="0" causality="parameter" variability="fixed"><String start=""/></ScalarVariable>
<ScalarVariable name="rise_out" valueReference="10" causality="output"><Real unit="K" relativeQuantity="true"/></ScalarVariable>
<ScalarVariable name="y" valueReference="11" causality="output"><Real/></ScalarVariable>
<ScalarVariable name="seen" valueReference="12" causality="output"><Real/></ScalarVariable>
<ScalarVariable name="letters" valueReference="13" causality="output"><Real/></ScalarVariable>
</ModelVariables>
<ModelStructure><Outputs><Unknown index="5" dependencies=""/><Unknown index="6" dependencies="2"/><Unknown index="7" dependencies="3"/><Unknown index="8" dependencies=""/></Outputs>
<InitialUnknowns><Unknown index="5"/><Unknown index="6"/><Unknown index="7"/><Unknown index="8"/></InitialUnknowns></ModelStructure>
</fmiModelDescription>
