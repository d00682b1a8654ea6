// Package pointsto finds, for a whole program, where each pointer may point.
//
// The analysis is inclusion-based and field-sensitive, also inside arrays of
// structs (Chishiro, "Field-Sensitive Pointer Analysis for C Programs with
// Integer/Pointer Conversions"). [Generate] turns one function into plain
// [Constraints]; [Solve] joins them and needs no bodies.
//
// A location is an object and the byte offsets that a pointer may have in it,
// so a cast or a union needs no rule of its own: accesses meet where their
// bytes do. The paper's VLoc, the objects whose layout is lost, becomes the
// location "anywhere in the object", for the pointers concerned only. Integers
// carry the addresses that they were made from. The paper's ULoc, the objects
// whose address was seen as an integer, escapes once the program uses a pointer
// that was made from an integer of unknown origin.
//
// One location stands for all that unseen code can reach, and so for the
// contents of every escaped object. Unseen code may write and free what
// escaped, and call every function that did. A set that outgrows its budget
// escapes too, which is what keeps the solver near linear.
//
// It assumes that
//   - pointer arithmetic stays inside its object;
//   - a pointer to an array member stays inside that member, when deciding what
//     memory holds. That is true until the first access out of bounds. Overlap
//     and MayWrite do not assume it;
//   - an address is not rebuilt from pieces that narrow arithmetic has changed,
//     unless the pointer was cast to an integer;
//   - constants are not written, and data is not called;
//   - another thread or a signal handler changes memory that is not volatile
//     only during a call of unseen code, such as one that takes a lock;
//   - a program with main that needs nothing but the standard library is
//     complete. If it needs any other name, the missing code may call every
//     external function and write every external global.
package pointsto
