NAME          mmtool
ROWS
 N  value
 E  r1
 E  r2
 G  r3
 G  r4
 G  r5
 G  r6
 G  r7
 G  r8
 G  r9
 G  r10
COLUMNS
    x1        value     1
    x1        r1        -1
    x1        r3        1
    x2        value     1
    x2        r2        -1
    x2        r4        1
    x3        value     0
    x3        r1        1
    x3        r2        -1
    x3        r5        1
    x4        value     0
    x4        r1        -1
    x4        r2        1
    x4        r6        1
    x5        value     0
    x5        r1        1
    x5        r7        1
    x6        value     0
    x6        r2        1
    x6        r8        1
    x7        value     0
    x7        r2        -1
    x7        r9        1
    x8        value     -1
    x8        r2        1
    x8        r10       1
    MARKER    'MARKER'                 'INTORG'
    p1        value     0
    p1        r3        -2.5
    p1        r4        -1.5
    p1        r10       0.5
    p2        value     0
    p2        r3        2.5
    p2        r5        -2
    p2        r6        1
    p2        r7        -1.5
    p3        value     0
    p3        r4        1.5
    p3        r5        2
    p3        r6        -1
    p3        r8        -2.5
    p3        r9        0.5
    p3        r10       -0.5
    p4        value     0
    p4        r7        1.5
    p4        r8        2.5
    p4        r9        -0.5
    MARKER    'MARKER'                 'INTEND'
RHS
BOUNDS
 UP bound     x1        2.5
 UP bound     x2        1.5
 UP bound     x3        2
 UP bound     x4        1
 UP bound     x5        1.5
 UP bound     x6        2.5
 UP bound     x7        0.5
 UP bound     x8        0.5
 FX bound     p1        1
 UP bound     p2        1
 UP bound     p3        1
 FX bound     p4        0
ENDATA
