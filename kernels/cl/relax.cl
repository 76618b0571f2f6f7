// Relaxes the frontier's arcs. Labels stay as they are: an arc that beats one bids for its head.

// A shorter row goes to one work-item.
#define LONG_ROW 32
// A longer one is cut into pieces of at most this many arcs, and each goes to a team of work-items.
#define PIECE (SPAN == 1 ? 512 : 4096)
#define TEAM (GROUP_SIZE < LONG_ROW ? GROUP_SIZE : LONG_ROW)
// How many promising arcs of a piece a work-item collects before it looks at them.
#define BATCH (4 * SPAN)
// How many arcs ahead it asks for grades: a CPU's own prefetcher stops at every page.
#define AHEAD 512

// What the arcs of one frontier node share.
typedef struct {
    Amount label;
    Amount removed_up_to;
    // The target's label, or just under a bid for it: a tie must still go to the first arc.
    Amount cutoff;
} Tail;

// Returns the holder, which `arc` has replaced if it was `expected`.
static uint replace_bid(const Search *s, uint head, uint expected, uint arc) {
    if (GROUP_SIZE > 1 || !s->is_alone) return atomic_cmpxchg(&s->bids[head], expected, arc);
    const uint holder = s->bids[head];
    if (holder == expected) s->bids[head] = arc;
    return holder;
}

// The largest offer wins, and of equal offers the first arc, whatever the order of the bids.
static void bid(const Search *s, Tail *tail, uint arc) {
    const uint head = s->heads[arc];
    const Amount offer = offer_over(s, arc, tail->label);
    if (head == PLAN.target) tail->cutoff = max(tail->cutoff, offer - 1);
    uint holder = replace_bid(s, head, NONE, arc);
    if (holder == NONE) append(s, COURTED, head);
    while (holder != NONE) {
        const Amount held = offer_of_bid(s, holder);
        if (offer < held || (offer == held && arc > holder)) return;
        const uint found = replace_bid(s, head, holder, arc);
        holder = found == holder ? NONE : found;
    }
}

// Whether `arc` beats its head's label with an offer that could matter. Only a strict improvement
// changes a parent, so a lossless cycle cannot close a loop of parents.
static bool improves(const Search *s, const Tail *tail, uint arc) {
    const uint head = s->heads[arc];
    const Amount offer = offer_over(s, arc, tail->label);
    const bool is_present = tail->removed_up_to == 0 || s->capacities[arc] > tail->removed_up_to;
    // No branch waits for these reads, so those of many arcs can be under way at once.
    return is_present & (offer > max(tail->cutoff, s->labels[head])) &
           is_in_contention(s, head, offer, tail->cutoff);
}

static void relax_batch(const Search *s, Tail *tail, uint *arcs, uint count) {
    uint kept = 0;
    for (uint at = 0; at < count; at++) {
        const uint arc = arcs[kept] = arcs[at];
        kept += improves(s, tail, arc);
    }
    for (uint at = 0; at < kept; at++) bid(s, tail, arcs[at]);
}

// Neighbouring work-items read the grades of neighbouring arcs, and nothing else of an arc that is
// too lossy or too narrow: 4 bytes of its 24.
static void relax_piece(const Search *s, Tail *tail, uint node, uint first) {
    const uint length = min(s->offsets[node + 1] - first, (uint)PIECE);
    const Grade least_factor = grade(least_to_beat(tail->cutoff, tail->label));
    const Grade least_capacity = grade(
        s->capacities_limit ? least_to_beat(tail->cutoff, amount_of(s->nodes[node].best_factor))
                            : tail->removed_up_to);
#define IS_PROMISING(arc) \
    ((s->factor_grades[arc] >= least_factor) & (s->capacity_grades[arc] >= least_capacity))

    uint batch[BATCH], count = 0;
    for (uint span = LANE % TEAM; span < length / SPAN; span += TEAM) {
        const ulong start = first + span * SPAN;
        PREFETCH(s->factor_grades + start + AHEAD);
        PREFETCH(s->capacity_grades + start + AHEAD);
        uint useful = 0;
#pragma unroll
        for (int at = 0; at < SPAN; at++) useful |= (uint)IS_PROMISING(start + at) << at;
        for (; useful != 0; useful &= useful - 1) {
            prefetch_arc(s, batch[count++] = start + popcount(~useful & (useful - 1)));
        }
        if (count > BATCH - 2 * SPAN) {
            relax_batch(s, tail, batch, count);
            count = 0;
        }
    }
    for (uint at = LANE % TEAM; at < length % SPAN; at += TEAM) {
        const uint arc = batch[count] = first + length - 1 - at;
        count += IS_PROMISING(arc);
    }
    relax_batch(s, tail, batch, count);
}

// Returns whether any arc of `node` can beat the cutoff.
static bool load_tail(const Search *s, uint node, Tail *tail) {
    tail->label = s->labels[node];
    tail->removed_up_to = s->nodes[node].removed_up_to;
    return best_offer(s, node, tail->label) > tail->cutoff;
}

static void relax_frontier(const Search *s) {
    Tail tail;
    tail.cutoff = PLAN.cutoff;
    global const uint *short_rows = entries(s, SHORT_ROWS);
    FOR_SHARE(at, PLAN.counts[0]) {
        prefetch_arc(s, s->offsets[short_rows[LATER(at, 4)]]);
        const uint node = short_rows[at];
        if (!load_tail(s, node, &tail)) continue;
        for (uint arc = s->offsets[node], end = s->offsets[node + 1]; arc < end; arc++) {
            if (!s->capacities_limit && s->factor_grades[arc] == ABSENT) continue;
            if (improves(s, &tail, arc)) bid(s, &tail, arc);
        }
    }
    DEAL_SHARE(at, PLAN.counts[1], LANE / TEAM, GROUP_SIZE / TEAM) {
        const uint node = s->pieces[at].node;
        if (load_tail(s, node, &tail)) relax_piece(s, &tail, node, s->pieces[at].first_arc);
    }
}
