// The rows of one sheet of a workbook.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/text_list.hpp"
#include "formats/io/number_format.hpp"
#include "formats/readers/xml_file.hpp"

namespace netspread {

/// One XML file of a workbook.
struct WorkbookPart {
  WorkbookPart(OpenedFile file, std::string_view root, Context& context)
      : text(std::move(file), context), xml(text, root) {}

  TextReader text;
  XmlFile xml;
};

/// What the cells of all sheets refer to.
struct SharedCells {
  TextList strings;
  std::vector<NumberKind> styles;
  bool from_1904 = false;
};

/// The first child of this name, whatever its prefix.
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);

/// Of a shared or inline string, without its phonetic guides.
std::string rich_text(pugi::xml_node string);

bool sheet_has_values(const WorkbookPart& sheet);

/// Every row is as wide as the sheet, as in the CSV that a spreadsheet saves.
OpenedFile open_sheet(std::unique_ptr<WorkbookPart> sheet,
                      std::shared_ptr<const SharedCells> shared);

}  // namespace netspread
