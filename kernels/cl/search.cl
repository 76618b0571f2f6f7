// The state of a search for the largest labels, which is a sequence of phases.
//
// No phase reads what another work-item writes in the same phase, except through an atomic, and
// each phase's outcome is a maximum or a set. So only the order within lists depends on scheduling.

#define NONE UINT_MAX

typedef struct {
    Amount dequeued_with; // its label when it last left the queue; it is queued if that has grown
    Amount seed;
    Amount removed_up_to; // its arcs of at most this capacity are removed
    Bound best_factor;    // on p among the node's arcs
    Bound best_arrival;   // on p·u
    uint parent;          // the arc that gave it its label, or NONE for its seed
} Node;

// A stretch of a long row.
typedef struct {
    uint node;
    uint first_arc;
} Piece;

// The lists of nodes. The queue is the first two, which are called piles.
enum {
    NEAR,       // queued with a label of at least the split
    FAR,        // queued with a smaller one
    EDITED,     // with a seed or removed arcs
    REACHED,    // with a label
    COURTED,    // with a bid
    SHORT_ROWS, // of the frontier, whose long rows are in `pieces`
    LISTS,
    PILES = FAR + 1,
    CONTENDERS = COURTED, // for the report, once the bidding is over
};

// In order. SELECT, RELAX and UPDATE repeat, and each request starts again at ABANDON.
enum { NEW, CLEAR, GRADE, ABANDON, UNEDIT, EDIT, SEED, SELECT, RELAX, UPDATE, SIFT, REPORT, DONE };

// What a phase is to do. It changes only between phases.
typedef struct {
    ulong request;
    ulong size; // of the phase, in arcs or entries of lists
    ulong turns, steps, arcs_relaxed, work, work_in_one_group;
    ulong near_reads;   // since the far pile was read
    Amount cutoff;      // the target's label
    Amount best[PILES]; // no node of the pile offers more
    Amount threshold, slack;
    Amount split, last_split, reach;
    uint phase;
    uint counts[2];     // of the two kinds of item that a phase may have
    uint slice, slices; // a large phase takes several launches
    uint is_narrow;
    uint flips; // a bit per pile: which of its two arrays is being filled
    uint target;
} Plan;

// What work-items add to during a phase.
typedef struct {
    uint lengths[LISTS];
    uint pieces;
    uint counted;  // the frontier's arcs in SELECT, and the accepted bids in UPDATE
    uint reopened; // nodes that left the queue too soon, and came back
} Tally;

// What one launch leaves for the next. It starts as zeros.
typedef struct {
    Plan plan;
    Tally tally;
} Progress;

// The host allocates these two by size.
typedef char node_fits[sizeof(Node) <= 4 * sizeof(Amount) + 8 ? 1 : -1];
typedef char progress_fits[sizeof(Progress) <= 256 ? 1 : -1];

// How many entries of a list a work-group collects, to claim their places with one atomic.
#define STAGE (2 * GROUP_SIZE * SPAN)

// A lone work-item shares with nobody, and private memory is quicker.
#if GROUP_SIZE == 1
#define SHARED private
#else
#define SHARED local
#endif

// What the items of a work-group share.
typedef struct {
    Plan plan;
    Tally tally; // the search's if the group is alone, and otherwise the group's part
    uint best_high[PILES], best_low[PILES];
    uint starts[LISTS];
    uint staged[LISTS][STAGE];
} Group;

// The words of a request. Its edits follow.
enum { REQUEST_NUMBER, REQUEST_TARGET, REQUEST_IS_NEW, REQUEST_NODES, REQUEST_ARCS, REQUEST_EDITS };

// Both kernels' parameters, in the order in which the host sets them.
#define SEARCH_FIELDS(FIELD)                                                                       \
    FIELD(global const uint *, offsets)                                                            \
    FIELD(global const uint *, heads)                                                              \
    FIELD(global const Amount *, capacities)                                                       \
    FIELD(global const Amount *, factors)                                                          \
    FIELD(global Grade *, capacity_grades)                                                         \
    FIELD(global Grade *, factor_grades)                                                           \
    FIELD(global uint *, block_tails)    /* the tail of every ARCS_PER_BLOCK-th arc */             \
    FIELD(global Node *, nodes)                                                                    \
    FIELD(global Amount *, labels)       /* 0 until reached */                                     \
    FIELD(global uint *, bids)           /* per node, this step's best arc into it, or NONE */     \
    FIELD(global uint *, lists)          /* an array for each list, and a second for each pile */  \
    FIELD(global Piece *, pieces)                                                                  \
    FIELD(global Amount *, group_offers) /* per work-group and pile, the best of its last share */ \
    FIELD(global Progress *, progress)                                                             \
    FIELD(global ulong *, report)                                                                  \
    FIELD(ulong, max_factor)                                                                       \
    FIELD(uint, node_count)                                                                        \
    FIELD(uint, capacities_limit)        /* 1 in Algorithm 2, 0 in Algorithm 1 */                  \
    FIELD(uint, groups)                  /* in a launch on the whole device */                     \
    FIELD(uint, narrow_work)             /* the most arcs that are left to one work-group */       \
    FIELD(uint, launch_work)             /* and to one launch */

#define AS_MEMBER(type, name) type name;
#define AS_PARAMETER(type, name) type name,
#define AS_VALUE(type, name) name,

// A work-item's view of the search.
typedef struct {
    SEARCH_FIELDS(AS_MEMBER)
    global const ulong *request;
    SHARED Group *group;
    bool is_alone;          // whether its work-group is the only one
    uint share, shares;     // which part of the phase its work-group does
    Amount best[PILES];     // its part of the plan's
    uint counted, reopened; // and of the tally's
} Search;

#define PLAN (s->group->plan)
#define TALLY (s->group->tally)

// What `arc` brings its head when its tail has `label`.
static Amount offer_over(const Search *s, uint arc, Amount label) {
    return arriving(s->factors[arc], s->capacities_limit ? min(s->capacities[arc], label) : label);
}

// The tail of `arc`, which is known to lie from `tail` to `last`.
static uint find_tail(const Search *s, uint arc, uint tail, uint last) {
    while (tail < last) {
        const uint middle = last - (last - tail) / 2;
        if (s->offsets[middle] <= arc) {
            tail = middle;
        } else {
            last = middle - 1;
        }
    }
    return tail;
}

// What the arc that holds a bid offers. A bid is the arc alone, so that one 32-bit atomic replaces
// label and parent together.
static Amount offer_of_bid(const Search *s, uint arc) {
    global const uint *tails = s->block_tails + arc / ARCS_PER_BLOCK;
    return offer_over(s, arc, s->nodes[find_tail(s, arc, tails[0], tails[1])].dequeued_with);
}

// The target's label once the bid `arc` for it, which may be NONE, has been accepted.
static Amount cutoff_after(const Search *s, uint arc) {
    return arc == NONE ? s->labels[PLAN.target] : offer_of_bid(s, arc);
}

// No arc of `node` offers more than this while it has `label`.
static Amount best_offer(const Search *s, uint node, Amount label) {
    const Amount unlimited = arriving(amount_of(s->nodes[node].best_factor), label);
    return s->capacities_limit ? min(unlimited, amount_of(s->nodes[node].best_arrival)) : unlimited;
}

// Whether `node` with `label` could lie on a path that brings the target `cutoff`.
static bool is_in_contention(const Search *s, uint node, Amount label, Amount cutoff) {
    return (node == PLAN.target) | (arriving((Amount)s->max_factor, label) >= cutoff);
}
