/* Microsoft's annotations. */
#define _In_reads_(...)
#define _In_reads_opt_(...)
#define _In_reads_bytes_(...)
#define _In_reads_or_z_(...)
#define _Out_writes_(...)
#define _Out_writes_opt_z_(...)
#define _Out_writes_bytes_(...)
#define _Out_writes_to_(...)
#define _Out_writes_bytes_to_opt_(...)
#define _Inout_updates_(...)
#define _Field_size_(...)
#define _Field_size_bytes_(...)
#define _Field_range_(...)
#define _In_reads_to_ptr_(...)
#define _In_range_(...)
#define _Ret_writes_bytes_maybenull_(...)
#define _When_(...)
#define __in_ecount(...)
#define _In_
#define _In_z_
#define _In_opt_z_
#define _Field_z_
#define IN
#define OPTIONAL
#define WINAPI
typedef unsigned DWORD;
typedef short *PWSTR;

void reads(_In_reads_(n) int *a, _In_reads_bytes_(n) int *b, _In_ DWORD n) {} // want a@0 counted n@2:u4 x4; b@1 counted n@2:u4 x1
void writes(_Out_writes_(n) int *a, _Out_writes_bytes_(n) void *b, int n) {} // want a@0 counted n@2:i4 x4; b@1 counted n@2:i4 x1
void parts(_Out_writes_to_(n, *m) int *a, _Out_writes_bytes_to_opt_(n, return) int *b, int n, int *m) {} // want a@0 counted n@2:i4 x4; b@1 counted n@2:i4 x1
void updates(_Inout_updates_(4) long *a, __in_ecount(2) long *b) {} // want a@0 counted +4 x8; b@1 counted +2 x8
void strings(_In_z_ const char *a, _In_opt_z_ PWSTR b) {} // want a@0 string x1; b@1 string x2
void ends(_In_reads_to_ptr_(end) char *a, char *end, _In_range_(-1, 9) int k) {} // want a@0 ended end@1 x1; k@2 range -1..9
void neither(_In_reads_or_z_(n) char *a, _When_(n > 1, _In_reads_(n)) char *b, int n) {}
_Ret_writes_bytes_maybenull_(n) void *make(int n) { return 0; } // want result counted n@0:i4 x1

DWORD WINAPI Name(_Out_writes_opt_z_(Size) PWSTR Buffer OPTIONAL, IN DWORD Size); // want Buffer@0 counted Size@1:u4 x2
void use(void) { Name(0, 0); }

struct list {
  DWORD Size;
  _Field_range_(0, Size) DWORD Used; // want Used@4 limited Size@0
  _Field_size_(Size) PWSTR Items; // want Items@8 counted Size@0:u4 x2
  _Field_size_bytes_(Size) int *Bytes; // want Bytes@16 counted Size@0:u4 x1
  _Field_z_ char Name[8]; // want Name@24[] string x1
} list;
