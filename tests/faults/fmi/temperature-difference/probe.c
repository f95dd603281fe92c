#include <stdlib.h>
#include <string.h>
void *fmi2Instantiate(){double *v=calloc(4,sizeof *v); v[0]=1; v[1]=10; return v;}
void fmi2FreeInstance(void *v){free(v);}
const char *fmi2GetVersion(void){return "2.0";}
const char *fmi2GetTypesPlatform(void){return "default";}
int fmi2GetReal(double *v,const unsigned *r,size_t n,double *x){while(n--)x[n]=v[r[n]%10];return 0;}
int fmi2SetReal(double *v,const unsigned *r,size_t n,const double *x){while(n--)v[r[n]%10]=x[n];return 0;}
int fmi2SetString(double *v,const unsigned *r,size_t n,const char **x){if(n)v[3]=strlen(x[0]);return 0;}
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
int fmi2GetFMUstate(){return 0;}
int fmi2SetFMUstate(){return 0;}
int fmi2FreeFMUstate(){return 0;}
int fmi2SerializedFMUstateSize(){return 0;}
int fmi2SerializeFMUstate(){return 0;}
int fmi2DeSerializeFMUstate(){return 0;}
int fmi2GetDirectionalDerivative(){return 0;}
int fmi2SetRealInputDerivatives(){return 0;}
int fmi2GetRealOutputDerivatives(){return 0;}
int fmi2DoStep(){return 0;}
int fmi2CancelStep(){return 0;}
int fmi2GetStatus(){return 0;}
int fmi2GetRealStatus(){return 0;}
int fmi2GetIntegerStatus(){return 0;}
int fmi2GetBooleanStatus(){return 0;}
int fmi2GetStringStatus(){return 0;}
