/* dy/dt = RATE, which the test defines from y = v[0] and u = v[1]. */
#include <stdlib.h>
void *fmi2Instantiate(){return calloc(3,sizeof(double));}
void fmi2FreeInstance(void *v){free(v);}
const char *fmi2GetVersion(void){return "2.0";}
const char *fmi2GetTypesPlatform(void){return "default";}
int fmi2GetReal(double *v,const unsigned *r,size_t n,double *x){v[2]=RATE;while(n--)x[n]=v[r[n]];return 0;}
int fmi2SetReal(double *v,const unsigned *r,size_t n,const double *x){while(n--)v[r[n]]=x[n];return 0;}
int fmi2GetDerivatives(double *v,double *x){*x=RATE;return 0;}
int fmi2GetContinuousStates(double *v,double *x){*x=*v;return 0;}
int fmi2SetContinuousStates(double *v,double *x){*v=*x;return 0;}
int fmi2GetNominalsOfContinuousStates(double *v,double *x){*x=1;return 0;}
int fmi2NewDiscreteStates(double *v,int *e){for(int i=0;i<5;i++)e[i]=0;return 0;}
int fmi2CompletedIntegratorStep(double *v,int k,int *a,int *b){*a=*b=0;return 0;}
int fmi2SetDebugLogging(){return 0;}
int fmi2SetupExperiment(){return 0;}
int fmi2EnterInitializationMode(){return 0;}
int fmi2ExitInitializationMode(){return 0;}
int fmi2Terminate(){return 0;}
int fmi2Reset(){return 0;}
int fmi2GetInteger(){return 0;}
int fmi2GetBoolean(){return 0;}
int fmi2GetString(){return 0;}
int fmi2SetInteger(){return 0;}
int fmi2SetBoolean(){return 0;}
int fmi2SetString(){return 0;}
int fmi2GetFMUstate(){return 0;}
int fmi2SetFMUstate(){return 0;}
int fmi2FreeFMUstate(){return 0;}
int fmi2SerializedFMUstateSize(){return 0;}
int fmi2SerializeFMUstate(){return 0;}
int fmi2DeSerializeFMUstate(){return 0;}
int fmi2GetDirectionalDerivative(){return 0;}
int fmi2EnterEventMode(){return 0;}
int fmi2EnterContinuousTimeMode(){return 0;}
int fmi2SetTime(){return 0;}
int fmi2GetEventIndicators(){return 0;}
