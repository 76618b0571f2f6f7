// Capacities, factors and labels are held as the bits of a float, in a signed integer.
//
// None is negative or NaN, so the integers have the order of the floats, with -0 below 0. Unlike
// floats, they compare rightly on a device that flushes subnormal numbers to zero.

#pragma OPENCL FP_CONTRACT OFF

#if AMOUNT_BITS == 64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
typedef double Real;
typedef long Amount;
#define as_real as_double
#define as_amount as_long
#define LARGEST LONG_MAX
#define ONE as_long(1.0)
#define FRACTION_BITS 52
#define EPSILON DBL_EPSILON
#else
typedef float Real;
typedef int Amount;
#define as_real as_float
#define as_amount as_int
#define LARGEST INT_MAX
#define ONE as_int(1.0f)
#define FRACTION_BITS 23
#define EPSILON FLT_EPSILON
#endif

// The smallest normal number. Adding it to a normal Amount doubles the float.
#define FLOOR ((Amount)1 << FRACTION_BITS)

// What arrives of `entering`: gmcp_graph::transfer, once the capacity has been applied.
static Amount arriving(Amount factor, Amount entering) {
    if (factor <= 0 || entering <= 0) return 0;
    // A subnormal factor is split into a normal one and FLOOR, which scales without rounding.
    const bool is_normal = factor >= FLOOR;
    const Real share = is_normal ? as_real(factor) : (Real)factor * EPSILON;
    const Real product = share * as_real(entering) * as_real(is_normal ? ONE : FLOOR);
    return max(as_amount(product), FLOOR);
}

// No less than this, times `known`, makes more than `cutoff`.
static Amount least_to_beat(Amount cutoff, Amount known) {
    if (cutoff < FLOOR || known < FLOOR) return 0;
    const Amount quotient = as_amount(as_real(cutoff) / as_real(known));
    // OpenCL lets a division be off by 2.5 units in the last place.
    return quotient > FLOOR ? quotient - 8 : 0;
}

// The upper 32 bits of an amount, rounded up: a bound that a 32-bit atomic can raise.
typedef int Bound;
#define BOUND_SHIFT (AMOUNT_BITS - 32)

static Bound bound_of(Amount amount) {
    return (amount + ((Amount)1 << BOUND_SHIFT) - 1) >> BOUND_SHIFT;
}

static Amount amount_of(Bound bound) {
    return (Amount)bound << BOUND_SHIFT;
}

// An amount in 16 bits: to 0.1% from 2^-32 to 2^32. A larger amount never has a smaller grade.
typedef ushort Grade;

// Below every grade. It takes the place of the factor's for an arc that is closed or removed.
#define ABSENT 0

static Grade grade(Amount amount) {
    const Amount from_one = (max(amount, (Amount)0) - ONE) >> (FRACTION_BITS - 10);
    return clamp((int)from_one + 0x8000, ABSENT + 1, USHRT_MAX);
}
