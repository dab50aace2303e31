// The branches that few faces take. A software driver runs both sides of every branch, so one of its
// sweeps leaves these out, and only notes that a face needs them.

// Known when compiling, once the calls are inlined.
var<private> skips_rare_branches: bool;
var<private> needs_rare_branch: bool;

fn rarely(condition: bool) -> bool {
    #if DEFERS_RARE
        needs_rare_branch |= condition;
        return condition & !skips_rare_branches;
    #else
        return condition;
    #endif
}
