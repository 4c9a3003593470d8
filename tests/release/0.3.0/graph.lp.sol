Model status
Optimal

# Primal solution values
Feasible
Objective 3
Objective_bound 3
MIP_rel_gap 0
# Columns 20
x1 1
x2 0
x3 1
x4 0
x5 0
x6 0
x7 0
x8 0
x9 1
x10 0
x11 0
y1 1
y2 1
y3 1
y4 1
y5 1
y6 0
y7 0
y8 1
y9 0
# Rows 20
r1 0
r2 0
r3 0
r4 0
r5 0
r6 0
r7 0
r8 0
r9 0
r10 1
r11 2
r12 1
r13 2
r14 1
r15 1
r16 1
r17 1
r18 1
r19 1
r20 1

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
