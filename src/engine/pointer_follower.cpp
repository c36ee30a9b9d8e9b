#include "engine/pointer_follower.hpp"

#include <algorithm>

namespace hashigo {
namespace {

/// A pointer to a long string or array may lead to a shorter one.
bool may_point_at(const DataType* wanted, const DataType& type) {
  if (wanted == nullptr || wanted->kind != type.kind) return false;
  if (type.kind == DataType::Kind::array) return may_point_at(wanted->element, *type.element);
  return type.kind == DataType::Kind::string ? wanted->storage == type.storage : is_same_type(*wanted, type);
}

/// Whether what is written through the pointer stays within it.
bool has_room_for(const DataType* wanted, const DataType* type) {
  if (wanted == nullptr || type == nullptr) return false;
  return may_point_at(wanted, *type) || (wanted->is_simple() && wanted->size <= type->size);
}

bool is_program(const Member& member) {
  return member.type->kind == DataType::Kind::block && member.type->name == member.name;
}

}  // namespace

Offset PointerFollower::follow(Offset address, const DataType& type_before, const DataType& type_after) {
  const Search search{address, type_before.element, type_after.element};
  if (address >= before_.model->memory.size())
    return find_among_members(search, {&before_.variables->globals}, {&after_.variables->globals}).address;
  const auto next = placed_.upper_bound(address);
  if (address == 0 || next == placed_.begin()) return address;
  const auto& [before, after] = std::prev(next)->second;
  if (address >= before.offset + before.type->size) return address;
  const Found found = find(search, before, after);
  return found.is_certain ? found.address : address;
}

PointerFollower::Found PointerFollower::find(const Search& search, const Part& before, const Part& after) {
  const bool starts_here = before.offset == search.address;
  if (starts_here && may_point_at(search.type_before, *before.type))
    return {has_room_for(search.type_after, after.type) ? after.offset : 0, true};
  const Found within = find_within(search, before, after);
  // A pointer to bytes, say, is taken to lead to the whole of what starts there.
  return within.is_certain || !starts_here ? within : Found{after.offset};
}

PointerFollower::Found PointerFollower::find_within(const Search& search, const Part& before,
                                                    const Part& after) {
  const Offset distance = search.address - before.offset;
  if (before.type->is_simple())
    return {after.type != nullptr && distance < after.type->size ? after.offset + distance : 0};
  if (!before.is_array()) return find_among_members(search, before, after);
  if (before.type->size == 0) return {};
  const std::int64_t number = before.type->bounds.first + std::int64_t{distance / before.type->element->size};
  return find(search, before.element(number), after.element(number));
}

PointerFollower::Found PointerFollower::find_among_members(const Search& search, const Part& before,
                                                           const Part& after) {
  const std::vector<MemberPair>& members = pairs_.of(before.type, after.type).of_old;
  const auto start_of = [&](const MemberPair& pair) { return before.offset + pair.before->offset; };
  const auto end = std::ranges::upper_bound(members, search.address, {}, start_of);
  if (end == members.begin()) return {};
  // In a union, several start there.
  std::optional<Found> first;
  for (auto pair = std::ranges::lower_bound(members, start_of(*std::prev(end)), {}, start_of); pair != end;
       ++pair) {
    const Part old_part = before.member(pair->before);
    const Part new_part = after.member(pair->after);
    if (search.address >= old_part.offset + old_part.type->size) continue;
    const Found found = before.type == &before_.variables->globals && is_program(*pair->before)
                            ? find_within(search, old_part, new_part)
                            : find(search, old_part, new_part);
    if (found.is_certain) return found;
    if (!first) first = found;
  }
  if (first) return *first;
  // A pointer that has walked through an array stands just behind it.
  const Part last = before.member(std::prev(end)->before);
  const Part successor = after.member(std::prev(end)->after);
  const bool is_behind = search.address == last.offset + last.type->size && successor.type != nullptr;
  return {is_behind ? successor.offset + successor.type->size : 0};
}

}  // namespace hashigo
