#include "formats/io/text_file.hpp"
#include "formats/reading.hpp"

namespace netspread::test {
namespace {

Loaded path_with_table(const char* table) {
  return load("0 1\n1 2\n", {{"nodes", file_with(table)}});
}

TEST(NodeTable, FindsItsLabelsAndHeader) {
  for (const char* table : {"id,age\nb,2\na,1.5\n", "Age;Node\n2;b\n1,5;a\n",
                            ",name,age\n0,a,1.5\n1,b,2\n", "People\n\nid\tage\na\t1.5\nb\t2\n"}) {
    EXPECT_EQ(load("a b\n", {{"nodes", file_with(table)}}).column("age"), "1.5|2") << table;
  }
  const Loaded read = load("1 2\n", {{"nodes", file_with("2 x\n0 p\n3 y\n0 q\n1 x\n")}});
  EXPECT_EQ(read.labels(), "1|2|3");
  EXPECT_EQ(read.column("c2"), "x|x|y");
  EXPECT_THAT(read.notes, HasSubstr("rows disagree"));
}

TEST(NodeTable, RefusesClashesAndNamesMissingValues) {
  const auto with_table = [](const char* table) {
    return load("a b\n", {{"nodes", file_with(table)}});
  };
  EXPECT_THAT(refusal([&] { with_table("id,age\na,1\na,2\n"); }), HasSubstr("line 3"));
  EXPECT_THAT(refusal([&] { with_table("id,age\nx,1\ny,2\n"); }), HasSubstr("none of its labels"));
  EXPECT_THAT(refusal([&] { groups_by(with_table("id,age\na,1\n").network, "age", ""); }),
              HasSubstr("node 'b' has no value in the column 'age'"));
}

TEST(NodeTable, SaysWhichOfTwoMatchingColumnsItTook) {
  for (const char* table : {"user_id,label,s\n0,2,x\n1,0,y\n2,1,z\n",
                            ",student,s\n0,2,z\n1,0,x\n2,1,y\n", "id,node,s\n0,2,z\n1,0,x\n2,1,y\n",
                            ",s,rank\n0,x,2\n1,y,1\n2,z,0\n", ",rank,s\n0,3,x\n1,2,y\n2,1,z\n"}) {
    const Loaded read = path_with_table(table);
    EXPECT_EQ(read.column("s"), "x|y|z") << table;
    EXPECT_THAT(read.notes, HasSubstr("matches nodes too")) << table;
  }
  EXPECT_THAT(refusal([] { path_with_table(",rank,s\n0,2,x\n1,1,y\n2,0,z\n"); }),
              HasSubstr("call the column of labels node"));
  EXPECT_THAT(path_with_table("s,id\nx,0\ny,1\nz,2\n").notes, HasSubstr("from the column 'id'"));
  EXPECT_EQ(path_with_table("id,label\n0,1\n1,0\n2,1\n").notes, "");
}

TEST(NodeTable, KeepsTheNameOfALoneAttribute) {
  for (const char* table : {",s\n0,1\n1,1\n2,0\n", "\"\",\"s\"\n\"0\",1\n\"1\",1\n\"2\",0\n",
                            "\"s\"\n\"0\" 1\n\"1\" 1\n\"2\" 0\n"}) {
    const Loaded read = path_with_table(table);
    EXPECT_EQ(read.column("s"), "1|1|0") << table;
    EXPECT_EQ(read.notes, "") << table;
  }
  EXPECT_EQ(path_with_table(",s,\n0,,\n1,1,\n2,0,\n").column("s"), "|1|0");
  EXPECT_EQ(path_with_table(",People\nkid,s\n0,1\n1,1\n2,0\n").column("s"), "1|1|0");
}

TEST(NodeTable, MatchesOrExplainsOtherSpellingsOfNumbers) {
  const char* numpy = "1.000000000000000000e+00 5\n0.000000000000000000e+00 4\n";
  EXPECT_EQ(path_with_table(numpy).column("c2"), "4|5|");
  Control control;
  Job job({}, control);
  EXPECT_EQ(join(read_node_list(file_with(numpy), "infect", job)), "1, 0");
  EXPECT_THAT(refusal([] { path_with_table("id,s\n1.0,x\n2.0,y\n"); }),
              HasSubstr("'1.0' is not '1'"));
  EXPECT_THAT(path_with_table("id,s\n1,x\n2.0,y\n").notes, HasSubstr("'2' and '2.0'"));
}

}  // namespace
}  // namespace netspread::test
