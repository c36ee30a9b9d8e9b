#include "devices/variables.hpp"

#include <algorithm>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using Kind = DataType::Kind;

std::vector<std::string> names_in(const DataType& type) {
  std::vector<std::string> names;
  for (const Member& member : type.members) {
    if (member.section != Section::hidden) names.push_back(member.name);
  }
  return names;
}

/// A walk from a variable down to one of its values.
struct Walk {
  std::string name;
  const DataType* type;
  Offset offset = 0;
  int bit = -1;
  bool is_constant = false;

  void enter(const Member& member) {
    name += (name.empty() ? "" : ".") + member.name;
    if (member.section == Section::in_out)
      throw Problem("{} is an in-out: name the variable that it is given", name);
    offset = member.offset + (member.is_placed ? 0 : offset);
    bit = member.bit;
    type = member.type;
    is_constant = is_constant || member.is_constant;
  }

  void step(std::string_view part) {
    const auto number = parse_integer(part);
    if (type->kind == Kind::array) {
      if (!number || *number < type->bounds.first || *number > type->bounds.last)
        throw Problem("{} has no element {}: it runs from {} to {}", name, part, type->bounds.first,
                      type->bounds.last);
      name += fmt::format("[{}]", *number);
      offset += static_cast<Offset>(*number - type->bounds.first) * type->element->size;
      type = type->element;
    } else if (type->kind == Kind::integer && number && *number >= 0 &&
               *number < 8 * std::int64_t{type->size}) {
      name += fmt::format(".{}", *number);
      bit = static_cast<int>(*number);
      type = &type_stored_as(Type::bit);
    } else if (const Member* member = type->find(part);
               member != nullptr && member->section != Section::hidden) {
      enter(*member);
    } else {
      throw Problem("{} has no part called {}: {}", name, part,
                    type->members.empty() ? "it is of type " + type->name : suggest(part, names_in(*type)));
    }
  }
};

/// Goes through the parts of a leaf by changing it, so that no name is built twice.
class LeafWalk {
 public:
  LeafWalk(const std::function<void(const Leaf&)>& visit, bool only_kept)
      : visit_(visit), only_kept_(only_kept) {}

  void walk(const DataType& type) {
    if (only_kept_ && !leaf_.is_retained && !leaf_.is_persistent && !type.innermost().keeps_within) return;
    if (type.is_simple()) return arrive(type, {0, 0});
    if (type.kind != Kind::array) return walk_members(type);
    if (!type.element->is_simple()) return walk_elements(type);
    leaf_.name += "[#]";
    arrive(*type.element, type.bounds);
  }

 private:
  void arrive(const DataType& type, Range numbers) {
    leaf_.type = &type;
    leaf_.numbers = numbers;
    visit_(leaf_);
  }

  void walk_elements(const DataType& array) {
    const std::size_t length = leaf_.name.size();
    const Offset start = leaf_.offset;
    for (int i = 0; i < array.bounds.count(); ++i) {
      leaf_.name.resize(length);
      leaf_.name.append("[").append(std::to_string(array.bounds.first + i)).append("]");
      leaf_.offset = start + static_cast<Offset>(i) * array.element->size;
      walk(*array.element);
    }
  }

  void walk_members(const DataType& owner) {
    const std::size_t length = leaf_.name.size();
    const Offset start = leaf_.offset;
    const bool is_retained = leaf_.is_retained;
    const bool is_persistent = leaf_.is_persistent;
    const bool is_placed = leaf_.is_placed;
    for (const Member& member : owner.members) {
      if (member.is_alias || member.is_constant || member.section == Section::in_out) continue;
      leaf_.name.resize(length);
      leaf_.name.append(length == 0 ? "" : ".").append(member.name);
      leaf_.offset = member.offset + (member.is_placed ? 0 : start);
      leaf_.is_retained = is_retained || member.is_retained;
      leaf_.is_persistent = is_persistent || member.is_persistent;
      leaf_.is_placed = is_placed || member.is_placed;
      leaf_.is_hidden = member.section == Section::hidden;
      leaf_.bit = member.bit;
      if (length == 0) leaf_.global = &member;
      walk(*member.type);
    }
    // The next element of an array starts from these.
    leaf_.is_retained = is_retained;
    leaf_.is_persistent = is_persistent;
    leaf_.is_placed = is_placed;
  }

  const std::function<void(const Leaf&)>& visit_;
  bool only_kept_;
  Leaf leaf_;
};

/// Nothing if the name does not start with a variable.
std::optional<Walk> walk_to(const DataType& globals, const Model& model, std::string_view name) {
  auto parts = split(name, ".[], ");
  if (parts.empty()) return std::nullopt;
  // A global may go by the name of its list: GVL.Speed.
  const std::string listed = parts.size() < 2 ? "" : fmt::format("{}.{}", parts[0], parts[1]);
  if (globals.find(parts.front()) == nullptr && globals.find(listed) != nullptr) {
    parts.erase(parts.begin());
    parts.front() = listed;
  }
  Walk walk{"", &globals};
  if (globals.find(parts.front()) == nullptr) {
    // The main program's own variables need no prefix, unless they hide a device.
    const Member* main = globals.find(globals.find("MAIN") != nullptr ? "MAIN" : "PLC_PRG");
    if (main == nullptr || main->type->find(parts.front()) == nullptr ||
        model.looks_like_device(parts.front()))
      return std::nullopt;
    walk.enter(*main);
  }
  for (const std::string_view part : parts) walk.step(part);
  return walk;
}

}  // namespace

std::optional<ValueRef> Variables::resolve(const Model& model, std::string_view name) const {
  const std::optional<Walk> found = walk_to(globals, model, name);
  if (!found) return std::nullopt;
  const Walk& walk = *found;
  if (!walk.type->is_simple()) {
    throw Problem("{} is of type {}: name one value of it, such as {}{}", walk.name, walk.type->name,
                  walk.name,
                  walk.type->kind == Kind::array ? fmt::format("[{}]", walk.type->bounds.first)
                  : walk.type->members.empty()   ? ".x"
                                                 : "." + walk.type->members.front().name);
  }
  ValueRef value{walk.name, walk.offset, walk.type->storage};
  value.address = model.address_at(walk.offset).value_or(Address{});
  value.data_type = {shared_from_this(), walk.type};
  if (walk.type->kind == Kind::string) value.bits = walk.type->length();
  if (walk.bit >= 0) {
    value.shape = ValueRef::Shape::bit_of_word;
    value.bits = static_cast<unsigned>(walk.bit);
  }
  return value;
}

bool Variables::is_constant(const Model& model, std::string_view name) const {
  const std::optional<Walk> walk = walk_to(globals, model, name);
  return walk && walk->is_constant;
}

bool Variables::has_pointers() const {
  const auto holds_one = [](const DataType& type) { return type.holds(Kind::pointer); };
  return holds_one(globals) || std::ranges::any_of(types, holds_one);
}

void Variables::for_each_leaf(const std::function<void(const Leaf&)>& visit, bool only_kept) const {
  LeafWalk(visit, only_kept).walk(globals);
}

ValueRef resolve_value(const Model& model, const Variables* variables, std::string_view name) {
  if (variables == nullptr) return ValueRef::resolve(model, name);
  if (auto value = variables->resolve(model, name)) return std::move(*value);
  const std::string_view head = name.substr(0, name.find_first_of(".[:"));
  const bool is_group = upper(head).starts_with('K') && head.find_first_of(decimal_digits) == 1;
  if (is_group || name.starts_with('%') || model.looks_like_device(head))
    return ValueRef::resolve(model, name);
  std::vector<std::string> known = names_in(variables->globals);
  for (const Member& program : variables->globals.members) {
    if (program.type->kind == Kind::block && program.type->name == program.name &&
        program.type->find(head) != nullptr)
      throw Problem("there is no global called {0}: did you mean {1}.{0}?", head, program.name);
  }
  const std::string close = nearest(head, known);
  throw Problem("there is no variable or device called {}{}", head,
                close.empty() ? "" : fmt::format(": did you mean {}?", close));
}

}  // namespace hashigo
