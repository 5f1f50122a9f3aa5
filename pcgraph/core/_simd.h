/* Which vector instructions this CPU has, and the attributes that compile a kernel for them. */
#ifndef PCGRAPH_SIMD_H
#define PCGRAPH_SIMD_H

#if defined(__x86_64__)
#define PCG_X86 1
#define PCG_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define PCG_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,bmi,bmi2,popcnt")))
#define PCG_VBMI2 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")))
#define pcg_has_avx2() (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
#define pcg_has_avx512() \
    (pcg_has_avx2() && __builtin_cpu_supports("avx512bw") && \
     __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
#define pcg_has_vbmi2() \
    (pcg_has_avx512() && __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2"))
#else
#define PCG_X86 0
#define PCG_AVX2
#define PCG_AVX512
#define pcg_has_avx2() 0
#define pcg_has_avx512() 0
#define pcg_has_vbmi2() 0
#endif

#if defined(__aarch64__)
#define PCG_NEON 1
#else
#define PCG_NEON 0
#endif

/* Code written once is inlined into a wrapper for each target, and so compiled for each. */
#define PCG_INLINE static inline __attribute__((always_inline))
#define PCG_FLATTEN __attribute__((flatten))

#endif
