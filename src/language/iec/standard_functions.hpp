// The standard functions of IEC 61131-3. Most take any type, so each call is written for its own arguments.
#pragma once

#include "language/iec/expressions.hpp"

namespace hashigo::iec {

/// The arguments of a call in the order of `inputs`, which are names apart by spaces. With "..." at the end,
/// there may be more. Throws Problem.
std::vector<const Expr*> ordered_arguments(const Model& model, const Expr& call, std::string_view inputs);

class StandardFunctions {
 public:
  static bool has(std::string_view name);
  static std::string explain_unknown(Compiler& compiler, const Scope& scope, std::string_view name);

  StandardFunctions(Expressions& expressions, const Expr& expr, const DataType* wanted);
  /// Throws Problem or FileError.
  Value call();

 private:
  struct Entry {
    std::string_view name;
    /// As `ordered_arguments` takes them.
    std::string_view inputs;
    Value (StandardFunctions::*write)();
    operations::Op op = operations::Op::add;
    operations::TextOp text_op = operations::TextOp::assign;
  };

  static std::span<const Entry> entries();
  static const Entry* find(const std::string& name);
  std::vector<Value> arguments(const DataType* wanted, std::size_t first = 0);
  Value whole_argument(std::size_t position, std::string_view what);

  const DataType* type_for_numbers(const std::vector<Value>& values) const;

  Value chain();
  Value comparison();
  Value extreme();
  Value limit();
  Value select();
  Value multiplex();
  Value choose(const Value& choice);
  Value move();
  Value absolute();
  Value real();
  Value power();
  Value truncate();
  Value shift();
  Value text();
  Value join_date();
  Value clock();
  Value address();
  Value size();
  Value convert();

  Expressions& expressions_;
  Emitter& emit_;
  Values& values_;
  const Expr& expr_;
  const DataType* wanted_;
  std::string name_;
  const Entry* entry_;
  std::vector<const Expr*> given_;
};

}  // namespace hashigo::iec
