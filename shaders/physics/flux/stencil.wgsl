// The cells that a face sees.

alias Stencil = array<Cell, 6>;

// For the cells left and right of a face, their neighbours before and after them along one tangent.
alias Neighbours = array<array<Cell, 2>, 2>;
// Those for each tangent. The first is that of a vector's y.
alias Transverse = array<Neighbours, AXES - 1>;
