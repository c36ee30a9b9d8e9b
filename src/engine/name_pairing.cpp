#include "engine/name_pairing.hpp"

#include <array>
#include <unordered_map>

#include "text/spelling.hpp"

namespace hashigo {
namespace {

using NameKey = std::string_view (*)(const VariableName&);

std::string_view shown_name(const VariableName& name) { return name.shown; }
std::string_view listed_name(const VariableName& name) { return name.listed; }
std::string_view name_of_unknown_list(const VariableName& name) {
  return name.listed.empty() ? shown_name(name) : std::string_view();
}
std::string_view name_without_list(const VariableName& name) {
  return name.listed.empty() ? shown_name(name) : listed_name(name).substr(name.listed.find('.') + 1);
}

/// What must be equal before and after, from the surest sign to the weakest.
constexpr std::array<std::pair<NameKey, NameKey>, 4> likenesses{{{listed_name, listed_name},
                                                                 {shown_name, shown_name},
                                                                 {name_of_unknown_list, listed_name},
                                                                 {name_without_list, name_without_list}}};

/// The position of each name that is still free, by its key. A key that several have gives none.
std::unordered_map<std::string, std::optional<std::size_t>> free_names(std::span<const VariableName> names,
                                                                       const std::vector<bool>& is_paired,
                                                                       NameKey key) {
  std::unordered_map<std::string, std::optional<std::size_t>> positions;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_paired[i] || key(names[i]).empty()) continue;
    const auto [entry, is_new] = positions.try_emplace(upper(key(names[i])), i);
    if (!is_new) entry->second.reset();
  }
  return positions;
}

}  // namespace

VariableName VariableName::of(const Member& global, const std::string& name) {
  if (global.list.empty()) return {name};
  return {name, global.has_list_in_name() ? name : global.list + '.' + name};
}

std::vector<std::optional<std::size_t>> pair_names(std::span<const VariableName> before,
                                                   std::span<const VariableName> after) {
  std::vector<std::optional<std::size_t>> successors(before.size());
  std::vector<bool> has_successor(before.size());
  std::vector<bool> is_successor(after.size());
  for (const auto& [old_key, new_key] : likenesses) {
    const auto candidates = free_names(after, is_successor, new_key);
    for (const auto& [key, position] : free_names(before, has_successor, old_key)) {
      const auto found = candidates.find(key);
      if (!position || found == candidates.end() || !found->second) continue;
      successors[*position] = found->second;
      has_successor[*position] = true;
      is_successor[*found->second] = true;
    }
  }
  return successors;
}

}  // namespace hashigo
