#include "scenario/condition.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "plant/value_list.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr std::string_view signs = "=!<>";

bool is_nan(const Number& number) {
  return std::holds_alternative<double>(number) && std::isnan(std::get<double>(number));
}

/// A NaN is the same as any other, and neither above nor below anything.
std::partial_ordering order_of(Type type, const Number& a, const Number& b) {
  if (is_nan(a) && is_nan(b)) return std::partial_ordering::equivalent;
  if (type != Type::u64) return a <=> b;
  return static_cast<std::uint64_t>(std::get<std::int64_t>(a)) <=>
         static_cast<std::uint64_t>(std::get<std::int64_t>(b));
}

/// Those of the conditions that hold, or those that do not.
template <class Describe>
std::string describe(const Conditions& conditions, const Plant& plant, bool holding, Describe describe_one) {
  std::string text;
  for (const Condition& condition : conditions) {
    if (condition.holds(plant) == holding) text += (text.empty() ? "" : " ") + describe_one(condition);
  }
  return text;
}

}  // namespace

std::vector<std::string_view> split_clauses(std::string_view text) {
  const auto is_sign = [](char c) { return signs.find(c) != std::string_view::npos; };
  std::vector<std::string_view> clauses;
  for (const std::string_view word : split_values(text, " \t,")) {
    const bool goes_on = !clauses.empty() && (is_sign(word.front()) || is_sign(clauses.back().back()) ||
                                              word.starts_with("..") || clauses.back().ends_with(".."));
    if (goes_on) {
      clauses.back() = {clauses.back().data(), word.data() + word.size()};
    } else {
      clauses.push_back(word);
    }
  }
  return clauses;
}

Condition::Condition(const Plant& plant, std::string_view text) : text_(text) {
  static constexpr std::array<std::pair<std::string_view, Relation>, 6> relations{{
      {"=", Relation::within},
      {"!=", Relation::outside},
      {"<", Relation::below},
      {"<=", Relation::at_most},
      {">", Relation::above},
      {">=", Relation::at_least},
  }};
  const std::string_view name = text.substr(0, text.find_first_of(signs));
  const std::string_view after_name = text.substr(name.size());
  const std::string_view sign = after_name.substr(0, after_name.find_first_not_of(signs));
  const std::string_view wanted = trim(after_name.substr(sign.size()));
  const auto* found = std::find_if(relations.begin(), relations.end(),
                                   [&](const auto& entry) { return entry.first == sign; });
  if (found == relations.end()) {
    throw Problem("'{}' is not a condition: write a name, one of = != < <= > >=, and a value, such as Y0=1",
                  text);
  }
  relation_ = found->second;
  value_ = plant.resolve(trim(name));

  const bool is_equality = relation_ == Relation::within || relation_ == Relation::outside;
  const auto dots = is_text(value_.type) ? std::string_view::npos : wanted.find("..");
  const auto parse_bound = [&](std::string_view bound) {
    Number number = value_.parse_bound(trim(bound));
    if (is_nan(number))
      throw Problem("nothing is above or below nan: write {0}=nan or {0}!=nan", value_.name);
    return number;
  };
  if (dots == std::string_view::npos) {
    low_ = high_ = is_equality ? value_.parse(wanted) : parse_bound(wanted);
    return;
  }
  if (!is_equality) throw Problem("a range goes with = or !=, not with {}", sign);
  low_ = parse_bound(wanted.substr(0, dots));
  high_ = parse_bound(wanted.substr(dots + 2));
  if (std::is_gt(order_of(value_.type, low_, high_)))
    throw Problem("the range {} is empty: write the lower end first", wanted);
}

bool Condition::holds(const Plant& plant) const {
  const Number value = plant.read(value_);
  const std::partial_ordering order = order_of(value_.type, value, low_);
  const auto is_within = [&] {
    return std::is_gteq(order) && std::is_lteq(order_of(value_.type, value, high_));
  };
  switch (relation_) {
    case Relation::within: return is_within();
    case Relation::outside: return !is_within();
    case Relation::below: return std::is_lt(order);
    case Relation::at_most: return std::is_lteq(order);
    case Relation::above: return std::is_gt(order);
    case Relation::at_least: return std::is_gteq(order);
  }
  return false;
}

std::string Condition::actual(const Plant& plant) const {
  return value_.name + "=" + value_.format(plant.read(value_));
}

bool all_hold(const Conditions& conditions, const Plant& plant) {
  return std::ranges::all_of(conditions, [&](const Condition& one) { return one.holds(plant); });
}

Account account_of(const Conditions& conditions, const Plant& plant, bool holding) {
  return {describe(conditions, plant, holding, [](const Condition& one) { return one.text(); }),
          describe(conditions, plant, holding, [&](const Condition& one) { return one.actual(plant); })};
}

}  // namespace hashigo
