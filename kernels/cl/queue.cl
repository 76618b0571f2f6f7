// The phases that fill the queue and take frontiers from it.

static void enqueue(Search *s, uint pile, uint node, Amount offer, bool is_listed) {
    if (!is_listed) append(s, pile, node);
    // A computed index would take the array out of registers.
    if (pile == NEAR) s->best[NEAR] = max(s->best[NEAR], offer);
    if (pile == FAR) s->best[FAR] = max(s->best[FAR], offer);
}

static uint pile_of(const Search *s, Amount label) {
    return label >= PLAN.split ? NEAR : FAR;
}

// A node that rises from the far pile to the near one leaves a stale entry behind.
static void raise_label(Search *s, uint node, Amount label, uint parent) {
    const Amount before = s->labels[node];
    const uint pile = pile_of(s, label);
    const bool is_queued = before != s->nodes[node].dequeued_with;
    if (before == 0) append(s, REACHED, node);
    enqueue(s, pile, node, best_offer(s, node, label), is_queued && pile_of(s, before) == pile);
    s->reopened += before > 0 && !is_queued;
    s->labels[node] = label;
    s->nodes[node].parent = parent;
}

// Each winning bid becomes a label and a parent.
static void update_labels(Search *s) {
    global const uint *courted = entries(s, COURTED);
    FOR_SHARE(at, PLAN.counts[0]) {
        prefetch_node(s, courted[LATER(at, 16)]);
        const uint later_arc = s->bids[courted[LATER(at, 8)]];
        prefetch_arc(s, later_arc);
        PREFETCH(s->block_tails + later_arc / ARCS_PER_BLOCK);
        const uint node = courted[at], arc = s->bids[node];
        const Amount offer = offer_of_bid(s, arc);
        s->bids[node] = NONE;
        // Most bids of a wide step were made before the target's best.
        if (!is_in_contention(s, node, offer, PLAN.cutoff)) continue;
        raise_label(s, node, offer, arc);
        s->counted++;
    }
}

static void add_to_frontier(Search *s, uint node) {
    const uint first = s->offsets[node], arcs = s->offsets[node + 1] - first;
    s->counted += arcs;
    if (arcs < LONG_ROW) {
        append(s, SHORT_ROWS, node);
        return;
    }
    const uint count = (arcs - 1) / PIECE + 1;
    global Piece *pieces = claim_pieces(s, count);
    for (uint at = 0; at < count; at++) {
        pieces[at].node = node;
        pieces[at].first_arc = first + at * PIECE;
    }
}

// Expands `node` next if it has reached the threshold, and drops it if it cannot help the target.
static void sort_node(Search *s, uint node) {
    const Amount label = s->labels[node], offer = best_offer(s, node, label);
    const bool is_useful = offer > PLAN.cutoff;
    if (is_useful && label < PLAN.threshold) {
        enqueue(s, pile_of(s, label), node, offer, false);
        return;
    }
    s->nodes[node].dequeued_with = label;
    if (is_useful) add_to_frontier(s, node);
}

static void select_frontier(Search *s) {
    global const uint *near_pile = former_entries(s, NEAR), *far_pile = former_entries(s, FAR);
    FOR_SHARE(at, PLAN.counts[NEAR]) {
        prefetch_node(s, near_pile[LATER(at, 16)]);
        sort_node(s, near_pile[at]);
    }
    FOR_SHARE(at, PLAN.counts[FAR]) {
        prefetch_node(s, far_pile[LATER(at, 16)]);
        const bool is_stale = s->labels[far_pile[at]] >= PLAN.last_split;
        if (!is_stale) sort_node(s, far_pile[at]);
    }
}
