#include "language/review/register_types.hpp"

#include <algorithm>

#include "instructions/reach.hpp"

namespace hashigo::review {
namespace {

constexpr Offset register_size = size_of(Type::i16);

bool is_plain_move(const Statement& statement) {
  return statement.form->primitive.kind == Primitive::Kind::copy && statement.operands.size() == 2;
}

/// DMOV K0 is also the short way to clear two registers.
bool is_clearing(const Statement& statement) {
  return is_plain_move(statement) && is_constant(statement.operands.front()) &&
         statement.operands.front().value == 0;
}

/// An index that can be negative makes a use start at the bottom of the range.
bool starts_at_operand(const Use& use) {
  return !use.is_uncertain || std::ranges::any_of(use.statement->operands, [&](const Operand& operand) {
    return operand.argument == use.first.offset();
  });
}

}  // namespace

RegisterTypes::RegisterTypes(const Model& model, const Program* program) {
  if (program != nullptr) {
    add_uses(*program);
    follow_copies(*program);
  }
  for (const PulseOutputSpec& output : model.hardware.pulse_outputs) {
    for (const Offset first : {output.position, output.total, output.top_speed}) types_[first] = Type::i32;
  }
  for (const Offset first :
       {model.roles.pulse_total, model.roles.wide_error_step, model.roles.wide_first_error_step})
    types_[first] = Type::i32;
  types_.erase(nowhere);
  if (program == nullptr || !program->variables) return;
  // A declaration is surer than any use.
  program->variables->for_each_leaf([&](const Leaf& leaf) {
    if (!leaf.is_placed || leaf.is_hidden || leaf.type->size < register_size || is_text(leaf.type->storage))
      return;
    for (int i = 0; i < leaf.numbers.count(); ++i)
      types_[leaf.offset + static_cast<Offset>(i) * leaf.type->size] = leaf.type->storage;
  });
}

void RegisterTypes::add_uses(const Program& program) {
  std::vector<Use> wide;
  for (const Use& use : uses_of(program)) {
    if (use.first.device->kind != DeviceKind::data || use.is_in_image() || is_text(use.type) ||
        !starts_at_operand(use))
      continue;
    if (size_of(use.type) > register_size) {
      wide.push_back(use);
    } else if (use.count == 1) {
      used_alone_.insert(use.first.offset());
      if (use.writes() && use.effect != Effect::turns_off) written_alone_.insert(use.first.offset());
    }
  }
  std::set<std::tuple<Offset, int, Type>> tables;
  for (const Use& use : wide) {
    const Offset first = use.first.offset();
    const bool is_moved = is_plain_move(*use.statement);
    if (!is_moved && !is_real(use.type)) calculated_.insert(first);
    const bool are_two =
        is_clearing(*use.statement)
            ? used_alone_.contains(first) || used_alone_.contains(first + register_size)
            : is_moved && written_alone_.contains(first) && written_alone_.contains(first + register_size);
    if (are_two || !tables.emplace(first, use.count, use.type).second) continue;
    const Offset end = use.is_uncertain ? first + 1 : use.extent().end();
    for (Offset at = first; at < end; at += size_of(use.type)) note(at, use.type);
  }
}

/// DMOV copies a float as well as a whole number, so what is copied to or from a float is one too.
void RegisterTypes::follow_copies(const Program& program) {
  std::multimap<Offset, Offset> copies;
  for (const Statement& statement : program.statements) {
    if (!is_plain_move(statement) || !statement.form->is_wide) continue;
    copies.emplace(statement.operands.front().argument, statement.operands.back().argument);
    copies.emplace(statement.operands.back().argument, statement.operands.front().argument);
  }
  std::vector<Offset> floats;
  for (const auto& [first, type] : types_) {
    if (type == Type::f32) floats.push_back(first);
  }
  while (!floats.empty()) {
    const auto [begin, end] = copies.equal_range(floats.back());
    floats.pop_back();
    for (auto copy = begin; copy != end; ++copy) {
      const auto other = types_.find(copy->second);
      if (other == types_.end() || other->second != Type::i32 || calculated_.contains(other->first)) continue;
      other->second = Type::f32;
      floats.push_back(other->first);
    }
  }
}

void RegisterTypes::note(Offset first, Type type) {
  Type& known = types_.try_emplace(first, type).first->second;
  if (std::pair(is_real(type), size_of(type)) > std::pair(is_real(known), size_of(known))) known = type;
}

Type RegisterTypes::type_of(const Address& device) const {
  const auto found = types_.find(device.offset());
  const bool is_known = found != types_.end() && device.device->kind == DeviceKind::data &&
                        !device.device->name.starts_with('%');
  return is_known ? found->second : device.type();
}

bool RegisterTypes::is_upper_word(const Address& device) const {
  const Offset offset = device.offset();
  const auto next = types_.lower_bound(offset);
  if (next == types_.begin() || (next != types_.end() && next->first == offset) ||
      used_alone_.contains(offset) || device.device->name.starts_with('%'))
    return false;
  const auto& [first, type] = *std::prev(next);
  return offset < first + size_of(type);
}

}  // namespace hashigo::review
