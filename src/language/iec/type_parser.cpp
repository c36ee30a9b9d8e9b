// Types and initial values.

#include <fmt/core.h>

#include "language/iec/parser.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {

TypeSpec Parser::type() {
  const Nesting nesting(*this);
  TypeSpec spec{.token = token_};
  const bool is_followed_by_name = peek().kind == Token::Kind::name;
  if (accept("ARRAY")) {
    array_type(spec);
  } else if ((at_any({"POINTER", "REFERENCE"}) && peek().is("TO")) || (at("REF_TO") && is_followed_by_name)) {
    spec.kind = at("REFERENCE") ? TypeSpec::Kind::reference : TypeSpec::Kind::pointer;
    advance();
    accept("TO");
    spec.element.push_back(type());
  } else if (at("STRUCT") || (at("UNION") && is_followed_by_name)) {
    spec.kind = advance().is("STRUCT") ? TypeSpec::Kind::structure : TypeSpec::Kind::overlay;
    const std::string closer = "END_" + upper(spec.token.text);
    declarations(spec.members, {.source = source_}, closer);
    if (!accept(closer))
      fail(spec.token, fmt::format("this {} is not closed: add {}", upper(spec.token.text), closer));
  } else if (accept("(")) {
    spec.kind = TypeSpec::Kind::enumeration;
    do {
      Expr& value = spec.sizes.emplace_back(Expr{Expr::Kind::input, name("a value's name")});
      if (accept(":=")) value.operands.push_back(expression());
    } while (accept(",") && !at(")"));
    expect(")", "to close the values");
    if (elementary_type(token_.text) != nullptr) spec.element.push_back(type());
  } else {
    named_type(spec);
  }
  return spec;
}

void Parser::array_type(TypeSpec& spec) {
  spec.kind = TypeSpec::Kind::array;
  expect("[", "to start the bounds");
  if (accept("*")) {
    if (at(",")) fail(token_, "ARRAY[*] of several dimensions is not emulated: give the bounds");
  } else {
    do {
      spec.sizes.push_back(range());
      if (spec.sizes.back().kind != Expr::Kind::range)
        fail(spec.sizes.back().token, "an array needs both its bounds, as in ARRAY[0..9]");
    } while (accept(","));
  }
  expect("]", "to close the bounds");
  expect("OF", "before the type of the elements");
  spec.element.push_back(type());
}

void Parser::named_type(TypeSpec& spec) {
  name("a type");
  while (accept(".")) {
    if (spec.library.text.empty()) spec.library = spec.token;
    spec.token = name("a type");
  }
  if (!at_any({"(", "["})) return;
  const Token bracket = advance();
  const bool is_string = spec.token.is("STRING") || spec.token.is("WSTRING");
  if (is_string || !at(")")) spec.sizes.push_back(is_string ? expression() : range());
  if (!is_string && !spec.sizes.empty()) {
    spec.kind = TypeSpec::Kind::subrange;
    if (bracket.is("[") || spec.sizes.back().kind != Expr::Kind::range)
      fail(bracket, bracket.is("(") && elementary_type(spec.token.text) == nullptr
                        ? "these arguments are for the method FB_Init, and METHOD is not emulated"
                        : "only a string has a length: for an array, write ARRAY[0..9] OF INT");
  }
  expect(bracket.is("(") ? ")" : "]", is_string ? "to close the length" : "to close the range");
}

Expr Parser::initial_values(const Token& start) {
  std::vector<Expr> items;
  do {
    if (token_.kind != Token::Kind::integer || !peek().is("(")) {
      items.push_back(initial_value());
      continue;
    }
    Expr& repeat = items.emplace_back(Expr{Expr::Kind::repeat, token_});
    repeat.operands.push_back({Expr::Kind::literal, advance()});
    advance();
    if (!at(")")) repeat.operands.push_back(initial_value());
    expect(")", "to close the repetition");
  } while (accept(","));
  return make(Expr::Kind::list, start, std::move(items));
}

Expr Parser::initial_value() {
  const Nesting nesting(*this);
  const Token start = token_;
  if (accept("[")) {
    Expr values = initial_values(start);
    expect("]", "to close the values");
    return values;
  }
  if (at("STRUCT") && peek().is("(")) advance();
  std::vector<Expr> items;
  std::string_view ahead = rest_;
  if (!at("(") || next_token(ahead).kind != Token::Kind::name || !next_token(ahead).is(":="))
    return expression();
  advance();
  do {
    Expr& field = items.emplace_back(Expr{Expr::Kind::input, name("the name of a part")});
    expect(":=", "before its value");
    field.operands.push_back(initial_value());
  } while (accept(","));
  expect(")", "to close the values");
  return make(Expr::Kind::fields, start, std::move(items));
}

}  // namespace hashigo::iec
