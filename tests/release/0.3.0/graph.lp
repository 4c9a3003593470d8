\ x1: edge Ash -- Birch
\ x2: edge Birch -- Cedar
\ x3: edge Cedar -- Dale
\ x4: edge Dale -- Elm
\ x5: edge Elm -- Fern
\ x6: edge Fern -- Ash
\ x7: edge Birch -- Glen
\ x8: edge Glen -- Heath
\ x9: edge Heath -- Elm
\ x10: edge Heath -- Ivy
\ x11: edge Ivy -- Cedar
\ y1: vertex Ash
\ y2: vertex Birch
\ y3: vertex Cedar
\ y4: vertex Dale
\ y5: vertex Elm
\ y6: vertex Fern
\ y7: vertex Glen
\ y8: vertex Heath
\ y9: vertex Ivy
Minimize
 value: + x1 + x2 + x3 + x4 + x5 + x6
  + x7 + x8 + x9 + x10 + x11 + 0 y1
  + 0 y2 + 0 y3 + 0 y4 + 0 y5 + 0 y6 + 0 y7
  + 0 y8 + 0 y9
Subject To
 r1: + y1 - x1 - x6 = 0
 r2: + y2 - x2 - x7 - x1 = 0
 r3: + y3 - x3 - x2 - x11 = 0
 r4: + y4 - x4 - x3 = 0
 r5: + y5 - x5 - x4 - x9 = 0
 r6: + y6 - x6 - x5 = 0
 r7: + y7 - x8 - x7 = 0
 r8: + y8 - x9 - x10 - x8 = 0
 r9: + y9 - x11 - x10 = 0
 r10: + y1 + y2 - x1 >= 1
 r11: + y2 + y3 - x2 >= 1
 r12: + y3 + y4 - x3 >= 1
 r13: + y4 + y5 - x4 >= 1
 r14: + y5 + y6 - x5 >= 1
 r15: + y6 + y1 - x6 >= 1
 r16: + y2 + y7 - x7 >= 1
 r17: + y7 + y8 - x8 >= 1
 r18: + y8 + y5 - x9 >= 1
 r19: + y8 + y9 - x10 >= 1
 r20: + y9 + y3 - x11 >= 1
Bounds
Binary
  x1 x2 x3 x4 x5 x6
  x7 x8 x9 x10 x11 y1
  y2 y3 y4 y5 y6 y7
  y8 y9
End
