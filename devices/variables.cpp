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

  void enter(const Member& member) {
    name += (name.empty() ? "" : ".") + member.name;
    if (member.section == Section::in_out)
      throw Problem("{} is an in-out: name the variable that it is given", name);
    offset = member.offset + (member.is_placed ? 0 : offset);
    bit = member.bit;
    type = member.type;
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

bool has_retained(const DataType& type) {
  if (type.kind == Kind::array) return has_retained(*type.element);
  return std::any_of(type.members.begin(), type.members.end(),
                     [](const Member& one) { return one.is_retained || has_retained(*one.type); });
}

void visit_leaves(Leaf leaf, const std::function<void(const Leaf&)>& visit, bool only_retained) {
  const DataType& type = *leaf.type;
  if (only_retained && !leaf.is_retained && !has_retained(type)) return;
  if (type.is_simple()) return visit(leaf);
  if (type.kind == Kind::array && type.element->is_simple()) {
    leaf.name += "[#]";
    leaf.type = type.element;
    leaf.numbers = type.bounds;
    return visit(leaf);
  }
  for (int i = 0; type.kind == Kind::array && i < type.bounds.count(); ++i) {
    Leaf element = leaf;
    element.name += fmt::format("[{}]", type.bounds.first + i);
    element.type = type.element;
    element.offset += static_cast<Offset>(i) * type.element->size;
    visit_leaves(std::move(element), visit, only_retained);
  }
  for (const Member& member : type.members) {
    if (member.is_alias || member.is_constant || member.section == Section::in_out) continue;
    visit_leaves({.name = leaf.name + (leaf.name.empty() ? "" : ".") + member.name,
                  .type = member.type,
                  .offset = member.offset + (member.is_placed ? 0 : leaf.offset),
                  .is_retained = leaf.is_retained || member.is_retained,
                  .is_persistent = leaf.is_persistent || member.is_persistent,
                  .is_hidden = member.section == Section::hidden,
                  .is_placed = leaf.is_placed || member.is_placed,
                  .bit = member.bit},
                 visit, only_retained);
  }
}

}  // namespace

std::optional<ValueRef> Variables::resolve(const Model& model, std::string_view name) const {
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

bool Variables::has_pointers() const {
  const auto holds_one = [](const DataType& type) {
    const auto is_one = [](const Member& member) {
      const DataType* inner = member.type;
      while (inner->kind == Kind::array) inner = inner->element;
      // The standard blocks are not among `types`.
      return inner->kind == Kind::pointer || std::ranges::any_of(inner->members, [](const Member& pin) {
               return pin.type->kind == Kind::pointer;
             });
    };
    return type.kind == Kind::pointer || std::ranges::any_of(type.members, is_one);
  };
  return holds_one(globals) || std::ranges::any_of(types, holds_one);
}

void Variables::for_each_leaf(const std::function<void(const Leaf&)>& visit, bool only_retained) const {
  visit_leaves({"", &globals}, visit, only_retained);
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
