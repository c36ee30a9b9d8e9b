#include "engine/part_pairing.hpp"

#include <algorithm>

#include "engine/name_pairing.hpp"

namespace hashigo {
namespace {

/// The members that hold a value of their own, with their names.
struct OwnMembers {
  explicit OwnMembers(const DataType* type) {
    if (type == nullptr) return;
    for (const Member& member : type->members) {
      if (member.is_alias || member.section == Section::in_out) continue;
      members.push_back(&member);
      names.push_back(VariableName::of(member, member.name));
    }
  }

  std::vector<const Member*> members;
  std::vector<VariableName> names;
};

}  // namespace

Part Part::member(const Member* one) const {
  if (one == nullptr) return {};
  return {one->type, one->offset + (one->is_placed ? 0 : offset), one->bit, is_placed || one->is_placed,
          is_retained || one->is_retained};
}

Part Part::element(std::int64_t number) const {
  if (!is_array() || number < type->bounds.first || number > type->bounds.last) return {};
  return {type->element, offset + static_cast<Offset>(number - type->bounds.first) * type->element->size, -1,
          is_placed, is_retained};
}

const MemberPairs::Pairs& MemberPairs::of(const DataType* before, const DataType* after) {
  const auto [entry, is_new] = known_.try_emplace({before, after});
  Pairs& pairs = entry->second;
  if (!is_new) return pairs;
  const OwnMembers old_ones(before);
  const OwnMembers new_ones(after);
  const auto successors = pair_names(old_ones.names, new_ones.names);
  for (const Member* member : new_ones.members) pairs.of_new.push_back({nullptr, member});
  for (std::size_t i = 0; i < successors.size(); ++i) {
    const Member* member = old_ones.members[i];
    if (successors[i]) pairs.of_new[*successors[i]].before = member;
    if (!member->is_placed)
      pairs.of_old.push_back({member, successors[i] ? new_ones.members[*successors[i]] : nullptr});
  }
  std::ranges::stable_sort(pairs.of_old, {}, [](const MemberPair& pair) { return pair.before->offset; });
  return pairs;
}

}  // namespace hashigo
