// Applies a function `row`, which the caller appends, to each row of a table.

alias Given = array<real, GIVEN>;
alias Found = array<real, FOUND>;

@group(0) @binding(0) var<uniform> zeros: vec4<u32>;
@group(0) @binding(1) var<storage, read> given_rows: array<Given>;
@group(0) @binding(2) var<storage, read_write> found_rows: array<Found>;

var<private> row_number: u32;

// An entry of the row. `given[index]`, with an index known only at run time, takes lavapipe seconds to compile.
fn given_at(index: i32) -> real {
    return given_rows[row_number][index];
}

fn zero() -> u32 {
    return zeros.x;
}

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < arrayLength(&given_rows) {
        row_number = id.x;
        found_rows[id.x] = row(given_rows[id.x]);
    }
    count_completion(id.x % 64u);
}
