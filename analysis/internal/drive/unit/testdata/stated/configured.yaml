contracts:
  total(values): counted_by(n + 1) # want values@0 counted n@1:i4 +1 x4
  total(hex): counted_by(2 * n) # want hex@2 counted n@1:i4 x2
  total(one): single # want one@3 single x56
  fixed(a): none # want a@0 denied
  fixed(b): sized_by(16) # want b@1 counted +16 x1
  pool_get(return): sized_by(size) # want result counted size@1:u4 x1
  vec.data: counted_by(cap) # want data@0 counted cap@16:u8 x4
  vec_t.len: at_most(cap - 1) # want len@8 limited cap@16 -1
  struct vec.start: ended_by(end) # want start@32 ended end@40 x1
  vec->at: started_by(start) # want at@24 started start@32 x1
  vec.head: range(0, 15) # want head@48 range 0..15
  vec.name: string # want name@49[] string x1
  nested.p: sized_by(m) # want p@0 counted m@8:i4 x1
  samples: counted_by(taken) # want samples counted taken:i4 x2
  title: string # want title string x1
  level: at_most(3) # want level range 0..3
  elsewhere(p): single
  other.p: single
