"""Start here: Oh and Cho's method, as formulas and nothing else. Read beside the paper, in order.

1. `coefficients`: how similar two machines are (Table 4).
2. `lcc`: from similarities to merges; `hierarchy` cuts the merges into cells (Table 5).
3. `assignment`: each part goes to a cell (Tables 5 and 6).
4. `measures`: how good the result is.

Machines and parts are numbers from 0 here. `ops` is a shop's `arrays`, which hold its sums over
parts. `formation.form_cells` checks the arguments and runs steps 1 to 3.
"""
