// Goes down through a variable of the old program and its successor in the changed one, side by side.
#pragma once

#include <map>
#include <vector>

#include "devices/data_type.hpp"

namespace hashigo {

/// A variable or a part of one, and where it lies. With no type, the program has no such part.
struct Part {
  const DataType* type = nullptr;
  Offset offset = 0;
  int bit = -1;
  bool is_placed = false;
  bool is_retained = false;

  bool is_array() const { return type != nullptr && type->kind == DataType::Kind::array; }
  /// Both give no part where there is none.
  Part member(const Member* one) const;
  Part element(std::int64_t number) const;
};

/// Either is null where only one program has it.
struct MemberPair {
  const Member* before = nullptr;
  const Member* after = nullptr;
};

/// Pairs the members of two types by their names, once however many variables have those types.
class MemberPairs {
 public:
  struct Pairs {
    /// Each member of the new type, in its order.
    std::vector<MemberPair> of_new;
    /// Each member of the old type that lies within it, in the order of their offsets.
    std::vector<MemberPair> of_old;
  };

  /// Either may be null.
  const Pairs& of(const DataType* before, const DataType* after);

 private:
  std::map<std::pair<const DataType*, const DataType*>, Pairs> known_;
};

}  // namespace hashigo
