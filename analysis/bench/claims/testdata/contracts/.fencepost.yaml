contracts:
  one(p): single
  counted(p): counted_by(n)
  ended(p): ended_by(end)
  string(s): string
  unused(p): counted_by(n)
  make(return): sized_by(size)
  vec.data: counted_by(cap)
  vec.len: at_most(cap)
  cursor.at: started_by(start)
  level: range(0, 3)
  depth: range(0, 3)
