#include "monitor/breakpoints.hpp"

#include <algorithm>

#include "text/problem.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::size_t most_breakpoints = 64;
constexpr std::size_t most_clauses = 32;

}  // namespace

void Breakpoints::read_condition(const Plant& plant, Armed& armed) {
  const auto clauses = split_clauses(armed.condition);
  if (clauses.empty() || clauses.size() > most_clauses)
    throw Problem("a condition has from 1 to {} parts, such as Y0=1 D0>5", most_clauses);
  armed.clauses.clear();
  for (const std::string_view clause : clauses) {
    const bool has_prefix = clause.find('/') < clause.find_first_of("=<>");
    armed.clauses.emplace_back(plant,
                               has_prefix ? std::string(clause) : plant.full_name(armed.station, clause));
  }
}

std::vector<bool> Breakpoints::look(const Plant& plant, const Armed& armed) {
  if (armed.statements.empty())
    return {std::ranges::all_of(armed.clauses, [&](const Condition& clause) { return clause.holds(plant); })};
  const auto probes = plant.plc(armed.station).power_probes();
  std::vector<bool> powered;
  for (const StatementIndex index : armed.statements)
    powered.push_back(index < probes.size() && probes[index] == 1);
  return powered;
}

int Breakpoints::add(const Plant& plant, Breakpoint breakpoint) {
  if (armed_.size() == most_breakpoints)
    throw Problem("there can be at most {} breakpoints", most_breakpoints);
  Armed armed{std::move(breakpoint)};
  if (armed.statements.empty()) read_condition(plant, armed);
  if (armed.statements.empty() || !plant.plc(armed.station).power_probes().empty())
    armed.held = look(plant, armed);
  armed.id = ++last_id_;
  armed_.push_back(std::move(armed));
  return last_id_;
}

void Breakpoints::remove(int id) {
  if (std::erase_if(armed_, [&](const Armed& armed) { return armed.id == id; }) == 0)
    throw Problem("there is no breakpoint {}", id);
}

std::vector<Breakpoint> Breakpoints::list() const { return {armed_.begin(), armed_.end()}; }

bool Breakpoints::watch(std::size_t station) const {
  return std::ranges::any_of(
      armed_, [&](const Armed& armed) { return armed.station == station && !armed.statements.empty(); });
}

std::optional<int> Breakpoints::check(const Plant& plant) {
  std::optional<int> hit;
  for (Armed& armed : armed_) {
    if (!armed.statements.empty() && std::ranges::count(plant.scanned(), armed.station) == 0) continue;
    const std::vector<bool> before = std::exchange(armed.held, look(plant, armed));
    armed.fired.clear();
    for (std::size_t i = 0; i < armed.held.size(); ++i) {
      if (!armed.held[i] || (!armed.needs_no_edge && (before.empty() || before[i]))) continue;
      if (!hit) hit = armed.id;
      if (!armed.statements.empty()) armed.fired.push_back(armed.statements[i]);
    }
  }
  return hit;
}

void Breakpoints::follow(const Plant& plant, std::size_t station, const Program& before) {
  const Successors successors =
      watch(station) ? match_statements(before, plant.plc(station).program()) : Successors{};
  for (Armed& armed : std::exchange(armed_, {})) {
    try {
      if (armed.statements.empty()) read_condition(plant, armed);
    } catch (const Problem&) {
      continue;
    }
    if (armed.station == station && !armed.statements.empty()) {
      armed.fired.clear();
      const std::vector<bool> held = std::exchange(armed.held, {});
      const std::vector<StatementIndex> statements = std::exchange(armed.statements, {});
      for (std::size_t i = 0; i < statements.size(); ++i) {
        const auto& successor = successors[statements[i]];
        if (successor) armed.statements.push_back(*successor);
        if (successor && !held.empty()) armed.held.push_back(held[i]);
      }
      if (armed.statements.empty()) continue;
    }
    armed_.push_back(std::move(armed));
  }
}

}  // namespace hashigo::monitor
