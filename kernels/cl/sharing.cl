// How work-items share out a phase, and put their results together.

#define LANE ((uint)get_local_id(0))

#if GROUP_SIZE == 1
#define SYNC()
#define GROUP_ADD(address, value) ((*(address) += (value)) - (value))
#define GROUP_MAX(address, value) (*(address) = max(*(address), value))
#else
#define SYNC() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#define GROUP_ADD atomic_add
#define GROUP_MAX atomic_max
#endif

// Where this work-group's share of `count` items starts, or with `later` = 1 where it ends.
static ulong share_start(const Search *s, ulong count, uint later) {
    return s->is_alone ? count * later : count * (s->share + later) / s->shares;
}

// Deals the group's share of 0..count to its `workers`. The counter is wide so that it cannot wrap.
#define DEAL_SHARE(at, count, worker, workers)                                            \
    for (ulong at = share_start(s, count, 0) + (worker), end_ = share_start(s, count, 1); \
         at < end_; at += (workers))
#define FOR_SHARE(at, count) DEAL_SHARE(at, count, LANE, GROUP_SIZE)
#define FOR_GROUP(at, count) for (uint at = LANE; at < (count); at += GROUP_SIZE)

// A GPU hides a slow read behind other work-items, but a CPU must ask early. PoCL ignores OpenCL's
// own `prefetch`.
#if defined(__clang__) && (defined(__x86_64__) || defined(__aarch64__))
#define PREFETCH(address) __builtin_prefetch((const void *)(size_t)(address))
#else
#define PREFETCH(address)
#endif

static void prefetch_node(const Search *s, uint node) {
    PREFETCH(s->nodes + node);
    PREFETCH(s->labels + node);
}

static void prefetch_arc(const Search *s, uint arc) {
    PREFETCH(s->heads + arc);
    PREFETCH(s->factors + arc);
    PREFETCH(s->capacities + arc);
}

// Within FOR_SHARE, the item that this work-item gets some turns after `at`, or else `at`.
#define LATER(at, turns) (at + (turns) * GROUP_SIZE < end_ ? at + (turns) * GROUP_SIZE : at)

static global uint *array_of(const Search *s, uint list, uint flips) {
    return s->lists + (ulong)s->node_count * (list + LISTS * (flips >> list & 1));
}

static global uint *entries(const Search *s, uint list) {
    return array_of(s, list, PLAN.flips);
}

// The entries that a pile had before this phase began to fill it anew.
static global uint *former_entries(const Search *s, uint pile) {
    return array_of(s, pile, ~PLAN.flips);
}

// Moves what the group has staged to the lists. All its items call this together.
static void unload_stages(const Search *s) {
    SHARED Group *group = s->group;
    FOR_GROUP(list, LISTS) {
        const uint count = TALLY.lengths[list] = min(TALLY.lengths[list], (uint)STAGE);
        if (count > 0) group->starts[list] = atomic_add(&s->progress->tally.lengths[list], count);
    }
    SYNC();
    for (uint list = 0; list < LISTS; list++) {
        FOR_GROUP(at, TALLY.lengths[list]) {
            entries(s, list)[group->starts[list] + at] = group->staged[list][at];
        }
    }
}

static void append(const Search *s, uint list, uint node) {
    const uint place = GROUP_ADD(&TALLY.lengths[list], 1);
    if (s->is_alone) {
        entries(s, list)[place] = node;
    } else if (place < STAGE) {
        s->group->staged[list][place] = node;
    } else {
        entries(s, list)[atomic_inc(&s->progress->tally.lengths[list])] = node;
    }
#if GROUP_SIZE == 1
    // A lone item need not wait for others before it makes room.
    if (!s->is_alone && place == STAGE - 1) {
        unload_stages(s);
        for (list = 0; list < LISTS; list++) TALLY.lengths[list] = 0;
    }
#endif
}

static global Piece *claim_pieces(const Search *s, uint count) {
    return s->pieces + (s->is_alone ? GROUP_ADD(&TALLY.pieces, count)
                                    : atomic_add(&s->progress->tally.pieces, count));
}

// Hands each item's results to the group. The atomics have 32 bits, so a maximum takes two rounds.
static void pool(Search *s) {
    SHARED Group *group = s->group;
    if (s->counted > 0) (void)GROUP_ADD(&TALLY.counted, s->counted);
    if (s->reopened > 0) (void)GROUP_ADD(&TALLY.reopened, s->reopened);
    for (uint pile = 0; pile < PILES; pile++) {
        const uint high = (ulong)s->best[pile] >> 32;
        if (high > 0) GROUP_MAX(&group->best_high[pile], high);
    }
    SYNC();
    for (uint pile = 0; pile < PILES; pile++) {
        const uint high = (ulong)s->best[pile] >> 32, low = s->best[pile];
        if (low > 0 && high == group->best_high[pile]) GROUP_MAX(&group->best_low[pile], low);
    }
    SYNC();
    s->counted = s->reopened = s->best[NEAR] = s->best[FAR] = 0;
}

// The best offer that the group has pooled for `pile` since the last call.
static Amount take_best(SHARED Group *group, uint pile) {
    const Amount best = upsample(group->best_high[pile], group->best_low[pile]);
    group->best_high[pile] = group->best_low[pile] = 0;
    return best;
}
