<fmiModelDescription fmiVersion="2.0" modelName="rotor" guid="{rotor}" numberOfEventIndicators="0">
<ModelExchange modelIdentifier="rotor"><SourceFiles><File name="m.c"/></SourceFiles></ModelExchange><DefaultExperiment stopTime="1"/><ModelVariables>
<ScalarVariable name="y" valueReference="0" causality="output" initial="exact"><Real start="0"/></ScalarVariable>
<ScalarVariable name="u" valueReference="1" causality="input"><Real start="0"/></ScalarVariable>
<ScalarVariable name="dy" valueReference="2"><Real derivative="1"/></ScalarVariable></ModelVariables>
<ModelStructure><Outputs><Unknown index="1" dependencies=""/></Outputs><Derivatives><Unknown index="3"/></Derivatives><InitialUnknowns><Unknown index="3"/></InitialUnknowns></ModelStructure></fmiModelDescription>
