#include "monitor/instances.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hashigo::monitor {
namespace {

constexpr std::size_t most_known_instances = 100'000;

bool is_part(const Member& member) {
  return member.section != Section::in_out && member.section != Section::hidden && !member.is_alias;
}

}  // namespace

Instances::Instances(const Program& program) : program_(program) {
  for (const UnitBody& body : program.bodies) bodies_[body.unit].push_back(&body);
  if (program.variables) walk(program.variables->globals, "", 0);
}

bool Instances::holds_block(const DataType& type) {
  const DataType& inner = type.innermost();
  if (const auto known = holds_block_.find(&inner); known != holds_block_.end()) return known->second;
  const bool holds = (inner.kind == DataType::Kind::block && bodies_.contains(inner.name)) ||
                     std::ranges::any_of(inner.members, [&](const Member& member) {
                       return is_part(member) && holds_block(*member.type);
                     });
  return holds_block_[&inner] = holds;
}

void Instances::walk(const DataType& type, const std::string& name, Offset offset) {
  if (by_name_.size() >= most_known_instances || !holds_block(type)) return;
  for (int i = 0; type.kind == DataType::Kind::array && i < type.bounds.count(); ++i)
    walk(*type.element, fmt::format("{}[{}]", name, type.bounds.first + i),
         offset + static_cast<Offset>(i) * type.element->size);
  // A program that goes by its own name is no instance.
  if (type.kind == DataType::Kind::block && type.name != name && bodies_.contains(type.name)) {
    const Entry& entry = by_name_[name] = {name, type.name, offset};
    by_place_.try_emplace({type.name, offset}, &entry);
  }
  for (const Member& member : type.members) {
    if (is_part(member))
      walk(*member.type, name.empty() ? member.name : name + '.' + member.name,
           member.offset + (member.is_placed ? 0 : offset));
  }
}

const Instances::Entry* Instances::named(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : &found->second;
}

const Instances::Entry* Instances::of(StatementIndex index, std::optional<Offset> running) const {
  const UnitBody* body = program_.body_at(index);
  if (body == nullptr || (body->is_shared() && !running)) return nullptr;
  const auto found = by_place_.find({body->unit, body->is_shared() ? *running : body->variables});
  return found == by_place_.end() ? nullptr : found->second;
}

const Instances::Entry* Instances::running_at(StatementIndex index, const Memory& memory) const {
  const UnitBody* body = program_.body_at(index);
  return body == nullptr ? nullptr : of(index, memory.get<Offset>(body->base));
}

std::vector<const Instances::Entry*> Instances::around(const std::string& value) const {
  std::vector<const Entry*> found;
  for (std::size_t dot = value.find('.'); dot != std::string::npos; dot = value.find('.', dot + 1)) {
    if (const Entry* entry = named(value.substr(0, dot))) found.push_back(entry);
  }
  return found;
}

bool Instances::stands_for(StatementIndex index, const Entry& instance) const {
  const auto runs_it = [&](const UnitBody* body) {
    return body->is_shared() || body->variables == instance.variables;
  };
  const UnitBody* own = program_.body_at(index);
  const auto& all = bodies_.at(instance.block);
  if (own == nullptr || own->unit != instance.block) return false;
  if (std::ranges::any_of(all, [&](const UnitBody* body) { return !body->is_shared() && runs_it(body); }))
    return !own->is_shared() && runs_it(own);
  return runs_it(own) || (own == all.front() && std::ranges::none_of(all, runs_it));
}

bool Instances::has_shared_body(const std::string& block) const {
  return std::ranges::any_of(bodies_.at(block), &UnitBody::is_shared);
}

}  // namespace hashigo::monitor
