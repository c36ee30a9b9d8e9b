// Finds where the target of a pointer lies after a change of program.
#pragma once

#include "engine/part_pairing.hpp"
#include "language/program.hpp"

namespace hashigo {

class PointerFollower {
 public:
  PointerFollower(const Program& before, const Program& after, MemberPairs& pairs)
      : before_(before), after_(after), pairs_(pairs) {}

  /// Tells it of a variable that lay on devices. A pointer to any other device stays as it is.
  void note_placed(const Part& before, const Part& after) {
    placed_.try_emplace(before.offset, before, after);
  }

  /// The new value of a pointer, which has those two types; or 0 if its target has gone.
  Offset follow(Offset address, const DataType& type_before, const DataType& type_after);

 private:
  struct Search {
    Offset address = 0;
    /// What the pointer leads to, in each program.
    const DataType* type_before = nullptr;
    const DataType* type_after = nullptr;
  };

  struct Found {
    Offset address = 0;
    /// It is the start of something of the pointer's own type.
    bool is_certain = false;
  };

  /// A structure starts where its first member does, so only the pointer's type says which it leads to.
  Found find(const Search& search, const Part& before, const Part& after);
  Found find_within(const Search& search, const Part& before, const Part& after);
  Found find_among_members(const Search& search, const Part& before, const Part& after);

  const Program& before_;
  const Program& after_;
  MemberPairs& pairs_;
  /// By where they lay.
  std::map<Offset, std::pair<Part, Part>> placed_;
};

}  // namespace hashigo
