/* The integer types of a gcc, where they are not those of clang for the same target.
   The C library and <stdint.h> build theirs from these macros. */

#if (defined __fencepost_NEWLIB || defined __fencepost_AVR) && __SIZEOF_LONG__ == 4
#undef __INT32_TYPE__
#define __INT32_TYPE__ long int
#undef __UINT32_TYPE__
#define __UINT32_TYPE__ long unsigned int
#undef __INT32_MAX__
#define __INT32_MAX__ 0x7fffffffL
#undef __UINT32_MAX__
#define __UINT32_MAX__ 0xffffffffUL
#undef __INT_LEAST32_TYPE__
#define __INT_LEAST32_TYPE__ long int
#undef __UINT_LEAST32_TYPE__
#define __UINT_LEAST32_TYPE__ long unsigned int
#undef __INT_LEAST32_MAX__
#define __INT_LEAST32_MAX__ 0x7fffffffL
#undef __UINT_LEAST32_MAX__
#define __UINT_LEAST32_MAX__ 0xffffffffUL
#undef __INT32_C_SUFFIX__
#define __INT32_C_SUFFIX__ L
#undef __UINT32_C_SUFFIX__
#define __UINT32_C_SUFFIX__ UL
#undef __INT32_C
#define __INT32_C(c) c##L
#undef __UINT32_C
#define __UINT32_C(c) c##UL
#undef __CHAR32_TYPE__
#define __CHAR32_TYPE__ long unsigned int
#endif

#if defined __fencepost_NEWLIB || defined __fencepost_NEWLIB_INT32
#undef __INT_FAST8_TYPE__
#define __INT_FAST8_TYPE__ int
#undef __UINT_FAST8_TYPE__
#define __UINT_FAST8_TYPE__ unsigned int
#undef __INT_FAST8_MAX__
#define __INT_FAST8_MAX__ __INT_MAX__
#undef __UINT_FAST8_MAX__
#define __UINT_FAST8_MAX__ (__INT_MAX__ * 2U + 1U)
#undef __INT_FAST8_WIDTH__
#define __INT_FAST8_WIDTH__ (__SIZEOF_INT__ * 8)
#undef __WINT_TYPE__
#define __WINT_TYPE__ unsigned int
#undef __WINT_MAX__
#define __WINT_MAX__ (__INT_MAX__ * 2U + 1U)
#undef __WINT_UNSIGNED__
#define __WINT_UNSIGNED__ 1
#endif

#if defined __fencepost_GLIBC && __SIZEOF_LONG__ == 8
#undef __INT_FAST16_TYPE__
#define __INT_FAST16_TYPE__ long int
#undef __UINT_FAST16_TYPE__
#define __UINT_FAST16_TYPE__ long unsigned int
#undef __INT_FAST16_MAX__
#define __INT_FAST16_MAX__ __LONG_MAX__
#undef __UINT_FAST16_MAX__
#define __UINT_FAST16_MAX__ (__LONG_MAX__ * 2UL + 1UL)
#undef __INT_FAST16_WIDTH__
#define __INT_FAST16_WIDTH__ 64
#undef __INT_FAST32_TYPE__
#define __INT_FAST32_TYPE__ long int
#undef __UINT_FAST32_TYPE__
#define __UINT_FAST32_TYPE__ long unsigned int
#undef __INT_FAST32_MAX__
#define __INT_FAST32_MAX__ __LONG_MAX__
#undef __UINT_FAST32_MAX__
#define __UINT_FAST32_MAX__ (__LONG_MAX__ * 2UL + 1UL)
#undef __INT_FAST32_WIDTH__
#define __INT_FAST32_WIDTH__ 64
#else
#undef __INT_FAST16_TYPE__
#define __INT_FAST16_TYPE__ int
#undef __UINT_FAST16_TYPE__
#define __UINT_FAST16_TYPE__ unsigned int
#undef __INT_FAST16_MAX__
#define __INT_FAST16_MAX__ __INT_MAX__
#undef __UINT_FAST16_MAX__
#define __UINT_FAST16_MAX__ (__INT_MAX__ * 2U + 1U)
#undef __INT_FAST16_WIDTH__
#define __INT_FAST16_WIDTH__ (__SIZEOF_INT__ * 8)
#endif

#ifdef __fencepost_AVR
#undef __SIG_ATOMIC_TYPE__
#define __SIG_ATOMIC_TYPE__ char
#endif
