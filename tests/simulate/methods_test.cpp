#include "simulate/methods.hpp"

#include <cstdlib>
#include <fstream>

#include "support/support.hpp"

namespace netspread::test {
namespace {

constexpr std::array shown_methods = {
    methods::lanes,        methods::frontier,   methods::events,       methods::stepping,
    methods::case_curve,   methods::event_list, methods::observations, methods::theory,
    methods::immunization, methods::influence};

std::string table_of_methods() {
  std::string table = "| |", rule = "| --- |";
  for (const Method& method : shown_methods) {
    table += fmt::format(" {} |", method.name);
    rule += " --- |";
  }
  table += '\n' + rule + '\n';
  for (const auto& [each, name] : trait_names()) {
    if (each == trait::own_observer || each == trait::steering) continue;
    table += fmt::format("| {} |", name);
    for (const Method& method : shown_methods) table += method.serves(each) ? " yes |" : " no |";
    table += '\n';
  }
  return table;
}

TEST(Methods, AreInTheManualAsTheyAreInTheCode) {
  const auto path = std::filesystem::path(NETSPREAD_SOURCE_DIR) / "docs/limits.md";
  std::string page = content_of(path);
  const std::size_t first = page.find("| |", page.find("## What serves what"));
  const std::size_t size = page.find("\n\n", first) + 1 - first;
  if (std::getenv("NETSPREAD_REWRITE") != nullptr)
    std::ofstream(path) << page.replace(first, size, table_of_methods());
  EXPECT_EQ(page.substr(first, page.find("\n\n", first) + 1 - first), table_of_methods())
      << "Run this test with NETSPREAD_REWRITE=1 to write it.";
}

TEST(Methods, RefuseEveryTraitThatTheyHaveNotClaimed) {
  Traits named = 0;
  for (const TraitName& each : trait_names()) {
    named |= each.trait;
    EXPECT_EQ(refusal([&] {
                Method{"it", ~each.trait, "sorry"}.require(~Traits{0});
              }),
              fmt::format("it can't serve {}; sorry", each.name));
  }
  for (const Method& method : shown_methods) EXPECT_EQ(method.accepts & ~named, 0);
  EXPECT_THROW(methods::frontier.require(named + 1), std::logic_error);
}

}  // namespace
}  // namespace netspread::test
