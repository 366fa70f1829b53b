#include "formats/io/sheet.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "formats/readers/words.hpp"

namespace netspread {
namespace {

constexpr std::uint64_t most_sheet_rows = 1'048'576;
constexpr std::size_t most_sheet_columns = 16'384;
constexpr std::uint64_t most_sheet_cells = 200'000'000;
constexpr std::uint64_t most_sheet_megabytes = 1000;  // as text, which shared strings multiply

bool cell_is_filled(pugi::xml_node cell) {
  return child_named(cell, "v").first_child() || child_named(cell, "is") || child_named(cell, "f");
}

/// A character that XML can't hold is written like _x000D_.
std::string without_cell_escapes(std::string text) {
  if (text.find("_x") == std::string::npos) return text;
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view code = std::string_view(text).substr(at, 7);
    if (code.size() == 7 && code.starts_with("_x") && code.ends_with('_') &&
        code.find_first_not_of("0123456789ABCDEFabcdef", 2) == 6) {
      plain += without_entities(fmt::format("&#x{};", code.substr(2, 4)));
      at += 6;
    } else {
      plain += text[at];
    }
  }
  return plain;
}

class SheetRows final : public RowSource {
 public:
  SheetRows(std::unique_ptr<WorkbookPart> sheet, std::shared_ptr<const SharedCells> shared)
      : sheet_(std::move(sheet)), shared_(std::move(shared)) {
    const pugi::xml_node data = child_named(sheet_->xml.root(), "sheetData");
    measure(data);
    row_ = data.first_child();
    if (const auto merged =
            child_named(child_named(sheet_->xml.root(), "mergeCells"), "mergeCell")) {
      sheet_->text.context.warnings.add(
          "{}: of merged cells, such as {}, only the first has the value", name(),
          quote(merged.attribute("ref").value()));
    }
  }

  bool next(Cells& cells) override {
    while (row_ && !(local_name(row_) == "row" && read_row(row_))) row_ = row_.next_sibling();
    if (!row_) return false;
    row_ = row_.next_sibling();
    cells.clear();
    for (const std::string& value : values_) cells.push_back(trim(value));
    return true;
  }

  std::uint64_t row_number() const override { return number_; }
  std::uint64_t bytes_read() const override { return bytes_; }

 private:
  const std::string& name() const { return sheet_->text.name(); }

  std::string place(pugi::xml_node cell) const {
    const std::string_view reference = cell.attribute("r").value();
    return reference.empty() ? fmt::format("{}, row {}", name(), number_)
                             : fmt::format("{}, cell {}", name(), reference.substr(0, 12));
  }

  /// Calls visit(cell, column). Empty cells may be left out, and a cell need not name its place.
  template <typename Visit>
  void for_each_filled_cell(pugi::xml_node row, Visit visit) const {
    std::size_t column = 0;  // from 1
    for_each_child(row, "c", [&](pugi::xml_node cell) {
      std::size_t named = 0;
      for (const char* at = cell.attribute("r").value();
           *at >= 'A' && *at <= 'Z' && named <= most_sheet_columns; ++at) {
        named = 26 * named + static_cast<std::size_t>(*at - 'A' + 1);
      }
      if (named > 0 && named <= column)
        refuse("{} is out of order; save the workbook again", place(cell));
      column = named > 0 ? named : column + 1;
      if (column > most_sheet_columns) refuse_size(counted(most_sheet_columns, "column"));
      if (cell_is_filled(cell)) visit(cell, column - 1);
    });
  }

  [[noreturn]] void refuse_size(std::string_view limit) const {
    refuse("{} has more than {}, the limit for a sheet; save it as CSV", name(), limit);
  }

  void measure(pugi::xml_node data) {
    std::uint64_t rows = 0;
    std::size_t width = 0;
    for_each_child(data, "row", [&](pugi::xml_node row) {
      sheet_->text.context.control.check();
      if (++rows > most_sheet_rows) refuse_size(counted(most_sheet_rows, "row"));
      for_each_filled_cell(
          row, [&](pugi::xml_node, std::size_t column) { width = std::max(width, column + 1); });
    });
    if (rows * width > most_sheet_cells) refuse_size(counted(most_sheet_cells, "cell"));
    values_.resize(width);
  }

  /// False if it is empty.
  bool read_row(pugi::xml_node row) {
    number_ = row.attribute("r").as_ullong(number_ + 1);
    for (std::string& value : values_) value.clear();
    bool filled = false;
    for_each_filled_cell(row, [&](pugi::xml_node cell, std::size_t column) {
      values_[column] = value_of(cell);
      bytes_ += values_[column].size() + 1;
      if (bytes_ > most_sheet_megabytes << 20)
        refuse_size(fmt::format("{} MB of text", most_sheet_megabytes));
      filled = true;
    });
    return filled;
  }

  std::string value_of(pugi::xml_node cell) {
    const std::string_view type = cell.attribute("t").value();
    if (const auto string = child_named(cell, "is")) return rich_text(string);
    const pugi::xml_node stored = child_named(cell, "v");
    std::string value = inner_text(stored);
    if (value.empty() && child_named(cell, "f") && !(stored && type == "str")) {
      refuse(
          "{}: the formula has no stored value; open the workbook in a spreadsheet program and "
          "save it",
          place(cell));
    }
    if (value.empty() || type == "d") return value;
    if (type == "str") return without_cell_escapes(std::move(value));
    if (type == "b") return value == "0" || value == "false" ? "FALSE" : "TRUE";
    if (type == "s") {
      const std::uint64_t index = stored.text().as_ullong();
      if (value != std::to_string(index) || index >= shared_->strings.size()) {
        refuse("{}: its text is missing from the workbook; save that again", place(cell));
      }
      return std::string(shared_->strings[index]);
    }
    if (type == "e" && !std::exchange(noted_error_, true)) {
      sheet_->text.context.warnings.add("{} holds the error {}; errors were read as text",
                                        place(cell), quote(value));
    }
    return number_of(cell, std::move(value));
  }

  std::string number_of(pugi::xml_node cell, std::string value) const {
    const std::size_t style = cell.attribute("s").as_uint();
    const NumberKind kind =
        style < shared_->styles.size() ? shared_->styles[style] : NumberKind::plain;
    // A long id has more digits than a double.
    if (kind == NumberKind::plain && value.find_first_not_of("-0123456789") == std::string::npos)
      return value;
    const auto number = to_number(value);
    return number ? spell_number(*number, kind, shared_->from_1904) : value;
  }

  std::unique_ptr<WorkbookPart> sheet_;
  std::shared_ptr<const SharedCells> shared_;
  pugi::xml_node row_;
  std::vector<std::string> values_;
  std::uint64_t number_ = 0, bytes_ = 0;
  bool noted_error_ = false;
};

}  // namespace

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child) == name; });
}

std::string rich_text(pugi::xml_node string) {
  std::string text = child_named(string, "t").text().get();
  for_each_child(string, "r",
                 [&](pugi::xml_node run) { text += child_named(run, "t").text().get(); });
  return without_cell_escapes(std::move(text));
}

bool sheet_has_values(const WorkbookPart& sheet) {
  const auto is_filled = [](pugi::xml_node row) { return !row.find_child(cell_is_filled).empty(); };
  return !child_named(sheet.xml.root(), "sheetData").find_child(is_filled).empty();
}

OpenedFile open_sheet(std::unique_ptr<WorkbookPart> sheet,
                      std::shared_ptr<const SharedCells> shared) {
  std::string name = sheet->text.name();
  return open_rows(std::make_unique<SheetRows>(std::move(sheet), std::move(shared)),
                   std::move(name));
}

}  // namespace netspread
