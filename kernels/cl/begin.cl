// The phases that start a search.

// Clears up after a search that an error cut short.
static void abandon_search(const Search *s) {
    FOR_SHARE(node, PLAN.counts[0]) {
        forget_label(s, node);
        s->bids[node] = NONE;
    }
}

static void forget_edits(const Search *s) {
    FOR_SHARE(at, PLAN.counts[0]) {
        global Node *node = &s->nodes[entries(s, EDITED)[at]];
        node->seed = node->removed_up_to = 0;
    }
}

// Each node and arc appears once. A node has three words: its id, a seed, and a capacity to remove
// up to. An arc has one: its id, above 1 to remove it or 0 to put it back.
static void apply_edits(const Search *s) {
    global const ulong *node_edits = s->request + REQUEST_EDITS;
    global const ulong *arc_edits = node_edits + 3 * (ulong)PLAN.counts[0];
    FOR_SHARE(at, PLAN.counts[0]) {
        global const ulong *edit = node_edits + 3 * at;
        global Node *node = &s->nodes[edit[0]];
        if (node->seed == 0 && node->removed_up_to == 0) append(s, EDITED, edit[0]);
        node->seed = max(node->seed, (Amount)edit[1]);
        node->removed_up_to = max(node->removed_up_to, (Amount)edit[2]);
    }
    FOR_SHARE(at, PLAN.counts[1]) {
        const uint arc = arc_edits[at] >> 32;
        s->factor_grades[arc] =
            arc_edits[at] & 1 ? ABSENT : factor_grade(s->capacities[arc], s->factors[arc]);
    }
}

static void queue_seeds(Search *s) {
    FOR_SHARE(at, PLAN.counts[0]) {
        const uint node = entries(s, EDITED)[at];
        const Amount seed = s->nodes[node].seed;
        if (seed > 0 && is_in_contention(s, node, seed, PLAN.cutoff)) {
            raise_label(s, node, seed, NONE);
        }
    }
}
