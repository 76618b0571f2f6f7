// The state of a search for the largest labels, in steps of relax, update and select.
//
// No phase reads what another work-item writes in the same phase, except through an atomic, and
// each phase's outcome is a maximum or a set. So only the order within lists depends on scheduling.

#define NONE UINT_MAX
#define LANE ((uint)get_local_id(0))
#define SYNC() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#define IN_GROUPS __attribute__((reqd_work_group_size(GROUP_SIZE, 1, 1)))

// Shares 0..count among `workers`. The counter is wide so that it cannot wrap.
#define FOR_SHARE(at, count, worker, workers) \
    for (ulong at = (worker), end_ = (count); at < end_; at += (workers))
#define FOR_GROUP(at, count) FOR_SHARE(at, count, LANE, GROUP_SIZE)

typedef struct {
    Amount best_factor;   // the largest p among the node's arcs
    Amount best_arrival;  // the largest p·u
    Amount dequeued_with; // its label when it last left the queue; it is queued if that has grown
    Amount seed;
    Amount removed_up_to; // its arcs of at most this capacity are removed
    uint parent;          // the arc that gave it its label, or NONE for its seed
} Node;

// What one launch leaves for the next.
typedef struct {
    ulong steps;
    ulong arcs_relaxed;
    Amount slack;
    uint target;
    uint edited_count;
    uint reached_count;
    uint courted_count;
    uint queue_count;
    uint short_count;
    uint long_count;
} Progress;

// The host allocates these two by size.
typedef char node_has_six_amounts[sizeof(Node) == 6 * sizeof(Amount) ? 1 : -1];
typedef char progress_fits_64_bytes[sizeof(Progress) <= 64 ? 1 : -1];

// The words of a report. Two follow for each node: its label, and its id above its parent arc.
enum { REPORT_IS_READY, REPORT_STEPS, REPORT_ARCS_RELAXED, REPORT_NODE_COUNT, REPORT_NODES };

// Every kernel's first parameters, in the order in which the host sets them.
#define SEARCH_FIELDS(FIELD)                                                                       \
    FIELD(global const uint *, offsets)                                                            \
    FIELD(global const uint *, heads)                                                              \
    FIELD(global const Amount *, capacities)                                                       \
    FIELD(global Amount *, factors)         /* not positive if the arc is removed or closed */     \
    FIELD(global Grade *, capacity_grades)                                                         \
    FIELD(global Grade *, factor_grades)                                                           \
    FIELD(global const uint *, block_tails) /* the tail of every ARCS_PER_BLOCK-th arc */          \
    FIELD(global Node *, nodes)                                                                    \
    FIELD(global Amount *, labels)          /* 0 until reached */                                  \
    FIELD(global uint *, bids)              /* per node, this step's best arc into it, or NONE */  \
    FIELD(global uint *, edited)            /* the nodes with a seed or removed arcs */            \
    FIELD(global uint *, reached)           /* the nodes with a label */                           \
    FIELD(global uint *, courted)           /* the nodes with a bid */                             \
    FIELD(global uint *, even_queue)        /* steps take turns to compact one into the other */   \
    FIELD(global uint *, odd_queue)                                                                \
    FIELD(global uint *, frontier)          /* short rows from the front, long from the back */    \
    FIELD(global Progress *, progress)                                                             \
    FIELD(global ulong *, report)                                                                  \
    FIELD(ulong, max_factor)                                                                       \
    FIELD(uint, node_count)                                                                        \
    FIELD(uint, capacities_limit)           /* 1 in Algorithm 2, 0 in Algorithm 1 */

#define AS_MEMBER(type, name) type name;
#define AS_PARAMETER(type, name) type name,
#define AS_VALUE(type, name) name,

typedef struct {
    SEARCH_FIELDS(AS_MEMBER)
} Search;

// What `arc` brings its head when its tail has `label`.
static Amount offer_over(const Search *s, uint arc, Amount label) {
    return arriving(s->factors[arc], s->capacities_limit ? min(s->capacities[arc], label) : label);
}

// What the arc that holds a bid offers. A bid is the arc alone, so that one 32-bit atomic replaces
// label and parent together.
static Amount offer_of_bid(const Search *s, uint arc) {
    uint tail = s->block_tails[arc / ARCS_PER_BLOCK];
    uint last = s->block_tails[arc / ARCS_PER_BLOCK + 1];
    while (tail < last) {
        const uint middle = last - (last - tail) / 2;
        if (s->offsets[middle] <= arc) {
            tail = middle;
        } else {
            last = middle - 1;
        }
    }
    return offer_over(s, arc, s->nodes[tail].dequeued_with);
}

// The target's label once the bid `arc` for it, which may be NONE, has been accepted.
static Amount bar_after(const Search *s, uint arc) {
    return arc == NONE ? s->labels[s->progress->target] : offer_of_bid(s, arc);
}

// No arc of `node` offers more than this.
static Amount best_offer(const Search *s, uint node) {
    const Amount unlimited = arriving(s->nodes[node].best_factor, s->labels[node]);
    return s->capacities_limit ? min(unlimited, s->nodes[node].best_arrival) : unlimited;
}

// Whether a node with `label` could lie on a path that brings the target `bar`.
static bool is_in_contention(const Search *s, Amount label, Amount bar) {
    return arriving((Amount)s->max_factor, label) >= bar;
}

// The next free place in a list that only this work-group fills.
static uint claim(volatile local uint *count, uint places) {
#if GROUP_SIZE == 1
    return (*count += places) - places;
#else
    return atomic_add(count, places);
#endif
}
