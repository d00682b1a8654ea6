#include <stdarg.h>
#include <string.h>
#include <setjmp.h>
struct G {char name[8]; int n; int m[2][3]; unsigned b:3,c:5; union {char u[4]; long l;} un; struct {int x; char y[2];} an;} g, gs[3];
struct P {char*p; long n;}; struct B{long a[5];}; struct F{int n; int a[] __attribute__((counted_by(n)));};
int tab[4][3]={{1}}; extern int ext[]; int big[100]={1,2}; const char*names[]={"a",g.name+1};
struct P mk(struct P p, struct B b); struct B mb(void);
int f(int a[static 4], struct P*p, struct B*b,struct F*fl,int n,...){ static int cnt; int loc[4]={0}; int v[n]; struct G l;
 strcpy(g.name,"x"); memset(&g,0,sizeof g); tab[1][3]=tab[0][0]; g.m[1][2]=gs[1].m[0][0]; gs[0].name[9]=*g.name; loc[0]=*loc; l.un.u[0]=l.name[0];
 g.un.u[1]=g.b; g.an.y[n]=1; g.m[0][n]=tab[0][n];
 struct P q=mk(*p,*b); *p=mk(q,mb()); *b=mb(); v[1]=ext[0]+big[5]+fl->a[n]; (&l)->b=1; 
 va_list ap; va_start(ap,n); cnt=va_arg(ap,int); switch(n){case 1: return 1; n=a[0]; case 2: x: a[1]=0;}
 if(0) a[2]=1; __sync_fetch_and_add(a,1); __sync_val_compare_and_swap(a,1,2); asm("":"=m"(*a):"r"(n)); return n&&cnt;}
struct P id(struct P*p){return *p;}
