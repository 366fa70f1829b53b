#include "formats/reading.hpp"

namespace netspread::test {
namespace {

using namespace std::string_view_literals;

TEST(EdgeList, ReadsWhatCommonProgramsWrite) {
  expect_edges({
      {"a b\nb c\n", "a-b b-c"},
      {"from,to\na,b\nb,c", "a-b b-c"},
      {"TO;From\r\nb;a\r\nc;b\r\n", "a-b b-c"},
      {"a|b\rb|c\r", "a-b b-c"},
      {"sep=;\na;b\nb;c\n", "a-b b-c"},
      {"# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "1-2 2-3"},
      {",source,target\n0,a,b\n1,b,c\n", "a-b b-c"},
      {"0,1\nann,bo\nbo,cy\n", "ann-bo bo-cy"},
      {"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a-b b-c"},
      {"Contacts in May\n\nsource,target\na,b\n,\n\nb,c\n", "a-b b-c"},
      {"\"Li, A\",\"say \"\"hi\"\"\"\n", "Li, A-say \"hi\""},
      {"1.000000000000000000e+00 2.000000000000000000e+00\n", "1-2"},
      {"(0, 1) (0, 2) {}\n", "(0, 1)-(0, 2)"},
      {"Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "a>b b>c c>b"},
      {"% asym unweighted\n1 2\n", "1>2"},
      {"% bip unweighted\n1 1\n", "left-1-right-1"},
      {"\xEF\xBB\xBFx,y\n", "x-y"},
      {"\xFF\xFEx\0,\0\xE9\0\n\0"sv, "x-é"},
      {"\0a\0,\0b\0\n"sv, "a-b"},
      {"a,Zo\xEB\n", "Zoë-a"},
      {"<script>,'=SUM(A1)\n", "<script>-=SUM(A1)"},
      {"graph dl\ndl n\n", "dl-graph dl-n"},
  });
}

TEST(EdgeList, ReadsAndMergesWeights) {
  expect_edges({{"a b 3\n", "a-b:3"},
                {"b a 3\n", "a-b:3"},
                {"a b 3\nb a 3\n", "a-b:3"},
                {"a b 3\nb a 2\n", "a-b:5"},
                {"a b 3\na b 3\n", "a-b:6"},
                {"a b 3\nb a 3\nb c 1\n", "a-b:6 b-c:1"},
                {"Weight;Source;Target\n0,5;a;b\n1,250;b;c\n", "a-b:0.5 b-c:1.25"},
                {"a b {'weight': 2.5, 'kind': 'x, y'}\n", "a-b:2.5"},
                {"1 2 5\n2 3 1\n3 1 2\n", "1-2:5 1-3:2 2-3:1"}},
               weighted);
  EXPECT_EQ(load("a b\nb a\nb c\n", {{"weight", "count"}}).edges(), "a-b:2 b-c:1");
  EXPECT_THAT(load("a b 3\n").notes, HasSubstr("--weight weight"));
  expect_refusals({{"source,target,weight\na,b,1\nb,c,high\n", "line 3: 'high' is not a number"},
                   {"source,target,weight\na,b,\"1,234\"\n", "thousands"}},
                  weighted);
  EXPECT_THAT(refusal([] { load("a b -1\n", weighted); }), HasSubstr("not negative"));
}

TEST(EdgeList, KeepsLabelsExactlyAndInOrder) {
  EXPECT_EQ(load("1 01\n1.0 NA\n1000000000000 1\n").labels(), "1|01|1.0|NA|1000000000000");
}

TEST(EdgeList, CountsWhatItDrops) {
  const Loaded read = load("a b\nb a\nc c\n");
  EXPECT_EQ(read.labels(), "a|b|c");
  EXPECT_EQ(read.network.self_loops_dropped, 1);
  EXPECT_EQ(read.network.repeats_merged, 1);
  EXPECT_EQ(load("a b\nb a\n", {{"directed", "true"}}).edges(), "a>b b>a");
}

TEST(EdgeList, NeverTakesTimesForNodes) {
  const std::string contacts = "20 1 2\n40 2 3\n40 1 3\n60 1 2\n";
  expect_refusals({{contacts, "--columns time,source,target"},
                   {"2020-01-01,a,b\n2020-01-02,b,c\n", "--columns"}});
  const Loaded read = load(contacts, {{"columns", "time,source,target"}});
  EXPECT_EQ(read.edges(), "1-2 1-3 2-3");
  EXPECT_THAT(read.notes, HasSubstr("times were ignored"));
  EXPECT_THAT(load("1 2 5\n2 3 7\n").notes, HasSubstr("--columns time,source,target"));
  EXPECT_THAT(load("1 2 1082040961\n2 3 1082155839\n").notes, HasSubstr("times were ignored"));
}

TEST(EdgeList, RefusesWhatItCannotBeSureOf) {
  expect_refusals({
      {"", "no nodes"},
      {"source,target,type\na,b,Directed.\nb,c,Directed\n", "line 2"},
      {"a b\nc\nd e\n", "line 2"},
      {"a b\nb c\nc d e\n", "line 3"},
      {"a,b\n\"c,d\n", "never closed"},
      {"a,b\nc,d\0e\nand,more\nof,it\n"sv, "not a text file"},
      {"\xD0\xCF\x11\xE0 and so on", "Save As"},
      {"{\n \"nodes\": [], \"links\": []}", "JSON"},
      {"digraph G {\na -> b\n}\n", "Graphviz"},
      {"<!DOCTYPE html>\n<html><p>Not found</p></html>", "web page"},
      {"c a graph\np edge 2 1\ne 1 2\n", "DIMACS"},
      {"\x1F\x8B\x08\0\0\0\0\0\0\3\x4B"sv, "cut short"},
  });
}

TEST(EdgeList, TheQuickPathAgreesWithTheGeneralOne) {
  std::string plain, padded;
  for (int row = 1; row <= 40'000; ++row) {
    std::string target = std::to_string(row * 7919 % 50'021);
    if (row % 1009 == 0) target.insert(0, row % 2 == 0 ? "00" : "123456789");
    plain += fmt::format("{},{}\n", row % 977, target);
    padded += fmt::format("{}, {}\n", row % 977, target);
  }
  const Options options = {{"columns", "target,source"}, {"directed", "true"}};
  const Loaded quick = load(plain, options), general = load(padded, options);
  EXPECT_TRUE(quick.network.labels == general.network.labels);
  EXPECT_TRUE(quick.network.out.ends == general.network.out.ends);
  EXPECT_TRUE(quick.network.out.offsets == general.network.out.offsets);
  expect_refusals({{plain + "17", "line 40001"}});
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

TEST(Preparing, AppliesTheOptionsToANetworkInMemory) {
  Control control;
  Job job({{"undirected", "true"}, {"weight", "w"}, {"largest_component", "true"}}, control);
  const RawNetwork raw{true, numbered_labels(4), {{1, 2}, {2, 1}, {3, 2}}, {{"w", {1, 2, 4}}}};
  EXPECT_EQ((Loaded{prepare_network(raw, job)}.edges()), "1-2:3 2-3:4");
  RawNetwork clashing = raw;
  clashing.labels.push_back("2");
  EXPECT_THAT(refusal([&] { prepare_network(clashing, job); }), HasSubstr("two nodes"));
}

TEST(Preparing, SplitsExactlyAndBins) {
  const Loaded read =
      load_path("lattice:width=11,height=1", {{"split", "kind:A=0.3,B=0.7"}, {"bin", "degree:2"}});
  EXPECT_EQ(groups_by(read.network, "kind", "").sizes, (std::vector<NodeId>{3, 8}));
  EXPECT_EQ(read.column("degree_band"), "under-2|" + repeated("2+|", 9) + "under-2");
}

}  // namespace
}  // namespace netspread::test
