Model status
Optimal

# Primal solution values
Feasible
Objective 3.5
Objective_bound 3.5
MIP_rel_gap 0
# Columns 12
x1 2.5
x2 1.5
x3 1
x4 0
x5 1.5
x6 2
x7 0
x8 0.5
p1 1
p2 0
p3 0
p4 0
# Rows 10
r1 0
r2 0
r3 0
r4 0
r5 1
r6 0
r7 1.5
r8 2
r9 0
r10 1

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
