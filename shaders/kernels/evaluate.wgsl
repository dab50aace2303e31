// Applies a function `row`, which the caller appends, to each row of a table.

alias Given = array<real, GIVEN>;
alias Found = array<real, FOUND>;

@group(0) @binding(0) var<uniform> zeros: vec4<u32>;
@group(0) @binding(1) var<storage, read> given_rows: array<Given>;
@group(0) @binding(2) var<storage, read_write> found_rows: array<Found>;

fn zero() -> u32 {
    return zeros.x;
}

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < arrayLength(&given_rows) {
        found_rows[id.x] = row(given_rows[id.x]);
    }
    count_completion(id.x % 64u);
}
