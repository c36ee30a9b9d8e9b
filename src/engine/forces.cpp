#include "engine/forces.hpp"

#include <algorithm>

#include "engine/name_pairing.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

constexpr std::size_t most_forces = 256;

/// A global is looked for in its own list first, since a namesake may have joined it in another.
std::optional<ValueRef> successor_of(const std::string& name, const Program& before, const Program& after) {
  const Member* global =
      before.variables ? before.variables->globals.find(name.substr(0, name.find_first_of(".["))) : nullptr;
  for (const std::string& one : {global != nullptr ? VariableName::of(*global, name).listed : "", name}) {
    try {
      if (!one.empty()) return resolve_value(*after.model, after.variables.get(), one);
    } catch (const Problem&) {
      continue;
    }
  }
  return std::nullopt;
}

}  // namespace

void Forces::add(Force force) {
  remove(force.target.name);
  if (list_.size() == most_forces)
    throw Problem("at most {} values can be forced: release some", most_forces);
  list_.push_back(std::move(force));
  lay_out();
}

void Forces::remove(std::string_view name) {
  std::erase_if(list_, [&](const Force& force) { return force.target.name == name; });
  lay_out();
}

void Forces::bind(const Program& before, const Program& after) {
  for (Force& force : std::exchange(list_, {})) {
    const std::optional<ValueRef> moved = successor_of(force.target.name, before, after);
    if (moved && moved->type == force.target.type && moved->bits >= force.target.bits)
      list_.push_back({*moved, std::move(force.value)});
  }
  lay_out();
}

void Forces::lay_out() {
  bytes_.clear();
  for (const auto& [target, value] : list_) {
    if (target.shape == ValueRef::Shape::whole && target.type != Type::bit) {
      ValueRef alone = target;
      alone.offset = 0;
      std::vector<std::uint8_t> bytes(target.extent().size);
      alone.write(bytes.data(), value);
      for (Offset i = 0; i < bytes.size(); ++i) bytes_.push_back({target.offset + i, 0xFF, bytes[i]});
      continue;
    }
    const auto bits = static_cast<std::uint64_t>(std::get<std::int64_t>(value));
    if (target.shape == ValueRef::Shape::bit_of_word) {
      const auto mask = static_cast<std::uint8_t>(1U << (target.bits % 8));
      bytes_.push_back({target.offset + target.bits / 8, mask, bits != 0 ? mask : std::uint8_t{0}});
      continue;
    }
    for (Offset i = 0; i < target.width(); ++i)
      bytes_.push_back({target.offset + i, 0xFF, static_cast<std::uint8_t>((bits >> i) & 1U)});
  }
}

}  // namespace hashigo
