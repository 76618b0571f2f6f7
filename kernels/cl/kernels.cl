// The host launches the two kernels in turn, ahead of what it knows, until the report is ready.
// No launch takes much over `launch_work`, since a display driver kills one that takes seconds.

// What the barriers of a phase count as, in arcs.
#define WORK_PER_PHASE 40

// The most phases in a launch. On a GPU the barriers of one can take 10 microseconds, and Intel's
// driver resets the device after 640 ms.
#define MOST_PHASES 4096

#define IN_GROUPS __attribute__((reqd_work_group_size(GROUP_SIZE, 1, 1)))
#define SEARCH_PARAMETERS SEARCH_FIELDS(AS_PARAMETER) global const ulong *request

static void run_phase(Search *s) {
    switch (PLAN.phase) {
    case CLEAR: clear_nodes(s); break;
    case GRADE: grade_arcs(s); break;
    case ABANDON: abandon_search(s); break;
    case UNEDIT: forget_edits(s); break;
    case EDIT: apply_edits(s); break;
    case SEED: queue_seeds(s); break;
    case SELECT: select_frontier(s); break;
    case RELAX: relax_frontier(s); break;
    case UPDATE: update_labels(s); break;
    case SIFT: sift_reached(s); break;
    case REPORT: report_contenders(s); break;
    }
}

static void load_plan(const Search *s) {
    PLAN = s->progress->plan;
    for (uint pile = 0; pile < PILES; pile++) {
        s->group->best_high[pile] = s->group->best_low[pile] = 0;
    }
}

// Runs narrow phases in one work-group, where a barrier does the job of a launch, and leaves the
// plan of the next phase for `relax`.
IN_GROUPS kernel void advance(SEARCH_PARAMETERS) {
    SHARED Group group;
    Search search = {SEARCH_FIELDS(AS_VALUE) request, &group, true}, *s = &search;
    if (LANE == 0) {
        load_plan(s);
        TALLY = progress->tally;
    }
    SYNC();
    const bool follows_relax = PLAN.request == request[REQUEST_NUMBER] && PLAN.phase != NEW;
    FOR_GROUP(at, follows_relax ? groups : 0) {
        s->best[NEAR] = max(s->best[NEAR], group_offers[PILES * at + NEAR]);
        s->best[FAR] = max(s->best[FAR], group_offers[PILES * at + FAR]);
    }

    ulong work = 0;
    uint phases = 0;
    bool goes_on;
    do {
        pool(s);
        if (LANE == 0) plan_turn(s);
        SYNC();
        work += WORK_PER_PHASE + PLAN.size;
        // One work-group gets less than the whole device.
        goes_on = PLAN.phase != DONE && PLAN.is_narrow && work < launch_work / 4 &&
                  phases++ < MOST_PHASES;
        if (goes_on) run_phase(s);
    } while (goes_on);

    if (LANE == 0) {
        progress->plan = PLAN;
        progress->tally = TALLY;
        report_progress(s);
    }
}

// Runs one slice of any phase on the whole device. It is named for the one with most work.
IN_GROUPS kernel void relax(SEARCH_PARAMETERS) {
    SHARED Group group;
    Search search = {SEARCH_FIELDS(AS_VALUE) request, &group, false}, *s = &search;
    if (LANE == 0) {
        load_plan(s);
        const Tally nothing = {{0}};
        TALLY = nothing;
        // The bids of the groups that have gone before prune too.
        if (PLAN.phase == RELAX) {
            PLAN.cutoff = max(PLAN.cutoff, cutoff_after(s, atomic_or(&bids[PLAN.target], 0)) - 1);
        }
    }
    SYNC();
    s->share = get_group_id(0) * PLAN.slices + PLAN.slice;
    s->shares = groups * PLAN.slices;
    run_phase(s);
    pool(s);
    unload_stages(s);
    if (LANE == 0) {
        if (TALLY.counted > 0) atomic_add(&progress->tally.counted, TALLY.counted);
        if (TALLY.reopened > 0) atomic_add(&progress->tally.reopened, TALLY.reopened);
        for (uint pile = 0; pile < PILES; pile++) {
            group_offers[PILES * get_group_id(0) + pile] = take_best(&group, pile);
        }
    }
}
