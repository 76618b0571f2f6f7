// Decides, in one work-item, what the next phase is. It goes by counts that no device affects.

// An entry of a list takes about as many scattered reads as this many arcs.
#define ARCS_PER_ENTRY 2
// A step is wasteful if it reopens more than one node for this many arcs.
#define ARCS_PER_REOPENING 64

static void start_sized(const Search *s, uint phase, ulong size, uint weight) {
    PLAN.phase = phase;
    PLAN.size = size;
    PLAN.is_narrow = size * weight <= s->narrow_work;
    PLAN.slice = 0;
    PLAN.slices = PLAN.is_narrow ? 1 : (size * weight - 1) / s->launch_work + 1;
    TALLY.counted = 0;
}

static void start(const Search *s, uint phase, uint count, uint second_count) {
    PLAN.counts[0] = count;
    PLAN.counts[1] = second_count;
    start_sized(s, phase, (ulong)count + second_count, ARCS_PER_ENTRY);
}

// Returns the length of `list`, which starts again from nothing.
static uint take(const Search *s, uint list) {
    const uint length = TALLY.lengths[list];
    TALLY.lengths[list] = 0;
    return length;
}

static uint take_pile(const Search *s, uint pile) {
    PLAN.flips ^= 1 << pile;
    PLAN.best[pile] = 0;
    return take(s, pile);
}

// A distance between labels, doubled or halved.
static Amount adapted(Amount distance, bool is_too_short) {
    return is_too_short ? clamp(distance, FLOOR >> 20, LARGEST / 4) * 2 : distance / 2;
}

// Labels of at least the best offer of any queued node are final: the paper's "minimum". The
// threshold lies a slack below that, and the split a reach below some earlier threshold.
static void start_selecting(const Search *s) {
    const Amount best = max(PLAN.best[NEAR], PLAN.best[FAR]);
    if (best <= PLAN.cutoff) {
        start(s, SIFT, take(s, REACHED), 0);
        return;
    }
    PLAN.threshold = best - PLAN.slack;
    uint far_count = 0;
    if (PLAN.threshold < PLAN.split) {
        far_count = take_pile(s, FAR);
        // The reads of the two piles are fewest in all when they are about equal.
        PLAN.reach = adapted(max(PLAN.reach, PLAN.slack), PLAN.near_reads < far_count);
        PLAN.near_reads = 0;
        PLAN.last_split = PLAN.split;
        PLAN.split = PLAN.threshold - PLAN.reach;
    }
    PLAN.near_reads += TALLY.lengths[NEAR];
    start(s, SELECT, take_pile(s, NEAR), far_count);
}

// Where arcs lose little, few labels are final at a time, and it pays to expand some nodes twice. A
// frontier should outweigh the near pile, which is read for it, and if possible the whole queue.
static bool is_too_small(const Search *s, uint arcs) {
    const bool is_wasteful = (ulong)ARCS_PER_REOPENING * TALLY.reopened > arcs;
    return arcs < (ulong)TALLY.lengths[NEAR] + (is_wasteful ? 0 : TALLY.lengths[FAR]);
}

static void start_relaxing(const Search *s) {
    const uint arcs = TALLY.counted;
    PLAN.slack = adapted(PLAN.slack, is_too_small(s, arcs));
    TALLY.reopened = 0;
    PLAN.steps += arcs > 0;
    PLAN.arcs_relaxed += arcs;
    PLAN.counts[0] = take(s, SHORT_ROWS);
    PLAN.counts[1] = TALLY.pieces;
    TALLY.pieces = 0;
    start_sized(s, RELAX, arcs, 1);
}

static void start_updating(const Search *s) {
    PLAN.cutoff = cutoff_after(s, s->bids[PLAN.target]);
    PLAN.counts[0] = take(s, COURTED);
    // That count depends on how soon the target got its bids, so a bound stands in for it.
    start_sized(s, UPDATE, min(PLAN.size, (ulong)s->node_count), 1);
}

static void start_request(const Search *s) {
    const bool was_cut_short = PLAN.phase != DONE;
    PLAN.request = s->request[REQUEST_NUMBER];
    PLAN.target = s->request[REQUEST_TARGET];
    PLAN.near_reads = PLAN.best[NEAR] = PLAN.best[FAR] = PLAN.slack = 0;
    PLAN.split = LARGEST;
    PLAN.reach = FLOOR / 8;
    for (uint list = 0; list < LISTS; list++) {
        if (list != EDITED) TALLY.lengths[list] = 0;
    }
    TALLY.pieces = TALLY.reopened = 0;
    start(s, ABANDON, was_cut_short ? s->node_count : 0, 0);
}

static void start_next_phase(const Search *s) {
    switch (PLAN.phase) {
    case NEW:
        start(s, CLEAR, s->node_count, 0);
        break;
    case CLEAR:
        PLAN.counts[0] = s->offsets[s->node_count];
        start_sized(s, GRADE, PLAN.counts[0], 1);
        break;
    case ABANDON:
        start(s, UNEDIT, s->request[REQUEST_IS_NEW] ? TALLY.lengths[EDITED] : 0, 0);
        break;
    case UNEDIT:
        TALLY.lengths[EDITED] -= PLAN.counts[0];
        PLAN.steps = PLAN.arcs_relaxed = PLAN.work = PLAN.work_in_one_group = 0;
        start(s, EDIT, s->request[REQUEST_NODES], s->request[REQUEST_ARCS]);
        break;
    case EDIT:
        PLAN.cutoff = s->nodes[PLAN.target].seed;
        start(s, SEED, TALLY.lengths[EDITED], 0);
        break;
    case SEED:
    case UPDATE:
        start_selecting(s);
        break;
    case SELECT:
        start_relaxing(s);
        break;
    case RELAX:
        start_updating(s);
        break;
    case SIFT:
        start(s, REPORT, TALLY.lengths[CONTENDERS], 0);
        break;
    default:
        start(s, DONE, 0, 0);
    }
}

// Moves on to the next slice, phase or request.
static void plan_turn(const Search *s) {
    PLAN.turns++;
    for (uint pile = 0; pile < PILES; pile++) {
        PLAN.best[pile] = max(PLAN.best[pile], take_best(s->group, pile));
    }
    if (PLAN.request != s->request[REQUEST_NUMBER]) {
        start_request(s);
    } else if (++PLAN.slice >= PLAN.slices) {
        const ulong work = PLAN.phase == UPDATE ? TALLY.counted : PLAN.size;
        PLAN.work += work;
        if (PLAN.is_narrow) PLAN.work_in_one_group += work;
        start_next_phase(s);
    }
}
