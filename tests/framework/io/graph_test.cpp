#include "opinfer/io/graph.hpp"

#include <set>

#include "io_support.hpp"

namespace opinfer::io_test {
namespace {

NetworkData graph(const std::string& bytes, const GraphOptions& options = {}) {
  return parse_network(decode_text(bytes, "g"), options);
}

std::string graph_refusal(const std::string& bytes) {
  return refusal([&] { graph(bytes); });
}

// As in "a>b + b>a -0.5", in an order that does not depend on the numbering.
std::string edges(const Network& network) {
  std::set<std::string> each;
  for (const Edge& edge : network.edges) {
    std::string text = network.names[edge.source];
    text.append(">").append(network.names[edge.target]).append(edge.sign > 0 ? " +" : " -");
    each.insert(edge.weight ? text + number_text(*edge.weight * edge.sign) : text);
  }
  std::string all;
  for (const std::string& text : each) all += (all.empty() ? "" : " ") + text;
  return all;
}

TEST(Graph, EveryFormatGivesTheSameNetwork) {
  for (
      const char* bytes : {
          "a b 0.5\nb c -2\n",
          "% sym signed\n% 2 3 3\na\tb\t0.5\t1999\r\nc\tb\t-2\t2001\r\n",
          "Our ties\n\nID;Weight;To;From;Sign\n1;0,5;a;b;+\n2;2;b;c;-\n",
          "who,whom,strength\na,b,0.5\nb,c,-2\n",
          "a b {'weight': 0.5, 'x': 1}\nb c {'weight': -2}\n",
          ",a,b,c\nb,0.5,0,-2\na,0,0.5,0\nc,0,-2,0\n",
          "a b c\na 0 0.5 0\nb 0.5 0 -2\nc 0 -2 0\n",
          "a,b,c\n0,0.5,0\n0.5,0,-2\n0,-2,0\n",
          "x,a,b,c\na,,,\nb,0.5,,\nc,0,-2,\n",
          ("% by us\n*Vertices 3\n1 \"a\" 0.1 0.2\n2 b\n3 c\n*Edges\n1 2 0.5 c Blue\n2 3 "
           "-2\n*Partition p\n*Vertices 3\n1\n1\n2\n"),
          "*Network n\n*vertices 3\n1 a\n2 b\n3 c\n*Matrix\n0 0.5 0 0.5\n0 -2\n0 -2 0\n",
          ("Creator \"us\"\ngraph\n[ edge [ source 7 target 8 value 0.5 ] node [ id 7 label "
           "\"&#97;\" ]\n"
           "node [ id 8 label \"b\" graphics [ id 1 ] ] node [ id 9 label \"c\" ] # end\n edge [ "
           "source 8 target 9 weight -2 ] ]"),
          R"(<?xml version="1.0"?><g:graphml><g:key id="w" for="edge" attr.name="Weight"><g:default>0.5</g:default></g:key>
              <g:key id="n" for="node" attr.name="name"/><g:graph edgedefault="undirected"><g:edge source="a" target="n1"/>
              <g:node id="a"/><g:node id="n1"><g:data key="n">b</g:data></g:node><g:node id="c"/>
              <g:edge source="n1" target="c"><g:data key="w"> -2 </g:data></g:edge></g:graph></g:graphml>)",
      }) {
    std::string read;
    const std::string message = refusal([&] { read = edges(graph(bytes).network); });
    EXPECT_EQ(read, "a>b +0.5 b>a +0.5 b>c -2 c>b -2") << bytes << message;
  }
}

NetworkData saved_graph(const std::string& name, const GraphOptions& options = {}) {
  return read_network(test::in_source("tests/framework/io/cases/graphs/") + name, options);
}

TEST(Graph, ReadsWhatOtherToolsWrite) {
  const GraphOptions one_way{.directed = true};
  EXPECT_EQ(edges(saved_graph("nx_comma.csv", one_way).network),
            "ann>bob +0.5 ann>dee -1.5 bob>cy -0.25 cy>dee +2 dee>eve +0.7");
  EXPECT_EQ(edges(saved_graph("r_write_table_w.txt", one_way).network),
            "1>5 +0.1 2>4 +0.2 3>5 +0.9 4>3 -0.3 5>2 +0.5");
  EXPECT_EQ(describe(saved_graph("adjacency.adjlist")),
            "6 nodes, 8 edges (0 negative), undirected");
  EXPECT_EQ(edges(saved_graph("general.mtx").network), "1>2 + 2>3 + 3>4 + 4>5 + 5>1 +");
  EXPECT_EQ(describe(saved_graph("konect_bip.tsv")), "7 nodes, 6 edges (0 negative), undirected");
  EXPECT_EQ(edges(saved_graph("pajek_twomode.net").network),
            "a>x + a>y + b>y + b>z + x>a + y>a + y>b + z>b +");
  EXPECT_EQ(edges(saved_graph("gephi_mixed.gml").network), "a>b + b>c + c>b +");
  EXPECT_THAT(saved_graph("gml_entities.gml").network.names, ElementsAre("Müller", "René", "c"));
  EXPECT_THAT(saved_graph("pajek_refs.net").network.names, ElementsAre("Kočar", "Bob \"B\"", "c"));
  EXPECT_THAT(saved_graph("yed_group.graphml").network.names, ElementsAre("ann", "bob", "cy"));
  EXPECT_THAT(saved_graph("cp1258_no_newline.csv", {.encoding = "CP1258"}).network.names,
              ElementsAre("ann", "bob", "cy"));
}

TEST(Graph, RowNamesAreToldFromNodes) {
  for (const char* bytes : {
           "\"from\" \"to\"\n\"1\" 5 2\n\"2\" 4 3\n",
           "\"\",\"V1\",\"V2\"\n\"1\",5,2\n\"2\",4,3\n",
           "\"V1\" \"V2\"\n\"1\" 5 2\n\"2\" 4 3\n",
           "\"1\" 5 2\n\"2\" 4 3\n",
           ",0,1\n7,5,2\n8,4,3\n",
           "from to weight\n7 5 2 1\n9 4 3 1\n",
       }) {
    EXPECT_EQ(edges(graph(bytes, {.directed = true}).network), "4>3 + 5>2 +") << bytes;
  }
  EXPECT_EQ(edges(graph("from,to\n1,2,0.5\n2,3,-1\n", {.directed = true}).network),
            "1>2 +0.5 2>3 -1");
  for (const char* matrix : {"V1 V2 V3\n1 0 0 2\n2 0 0 0\n3 0 1 0\n",
                             ",V1,V2,V3,V4\n1,0,0,2,0\n2,0,0,0,0\n3,0,1,0,0\n4,0,0,0,0\n"}) {
    EXPECT_EQ(edges(graph(matrix).network), "1>3 +2 3>2 +1") << matrix;
  }
  EXPECT_THAT(graph_refusal("from to\n1 5 2\n2 4 3\n"), HasSubstr("row.names = FALSE"));
  EXPECT_EQ(describe(graph("node1 node2\nnode2 node3\n")),
            "3 nodes, 2 edges (0 negative), undirected");
}

TEST(Graph, AsksForTheRelationAndNamesCodes) {
  EXPECT_THAT(refusal([] { saved_graph("pajek_multirel.net"); }),
              AllOf(HasSubstr("'likes', 'dislikes'"), HasSubstr("--graph-relation")));
  EXPECT_EQ(edges(saved_graph("pajek_multirel.net", {.relation = "likes"}).network), "a>b + b>c +");
  EXPECT_EQ(edges(saved_graph("pajek_multirel.net", {.relation = "2"}).network), "c>a +");
  EXPECT_THAT(graph_refusal("*Vertices 2\n*Arcs\n1: 1 2\n2: 2 1\n"), HasSubstr("--graph-relation"));
  EXPECT_EQ(edges(graph("from,to,layer\na,b,work\nb,c,home\n", {.relation = "home"}).network),
            "b>c + c>b +");
  EXPECT_THAT(saved_graph("coded_matrix.txt").warnings.back().message,
              HasSubstr("--graph-missing=9,10"));
  EXPECT_EQ(edges(saved_graph("coded_matrix.txt", {.missing = {9, 10}}).network),
            "a0>a1 + a0>a5 + a1>a0 + a1>a2 + a3>a2 + a5>a0 +");
}

TEST(Graph, OtherFormatsAreRefusedByName) {
  EXPECT_THAT(graph_refusal("digraph G\n{\n a -> b\n}\n"), HasSubstr("DOT"));
  EXPECT_THAT(graph_refusal("dl n=3\ndata:\n0 1 0\n1 0 0\n0 1 0\n"), HasSubstr("DL"));
  EXPECT_THAT(graph_refusal("# 1\n2 5\n3 5\n# 2\n3 4\n"), HasSubstr("LGL"));
  EXPECT_THAT(graph_refusal("{\"nodes\": [], \"links\": []}"), HasSubstr("JSON"));
  EXPECT_THAT(graph_refusal("1 2 3 4\n2 5\n"), HasSubstr("--graph-format adjacency_list"));
  EXPECT_THAT(graph_refusal("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n"),
              HasSubstr("whole"));
}

TEST(Graph, OnesAreSignsAndZerosAreAbsentEdges) {
  const NetworkData data = graph("1 2 1\n1 3 -1\n2 3 0\n4 4 1\n");
  EXPECT_EQ(edges(data.network), "1>2 + 1>3 - 2>1 + 3>1 -");
  EXPECT_EQ(data.absent.size(), 2);
  EXPECT_EQ(describe(data), "4 nodes, 2 edges (1 negative), undirected");
  EXPECT_THAT(codes(data.warnings), ElementsAre("self_loops"));
}

TEST(Graph, DirectionFollowsTheFileAndThenTheOption) {
  EXPECT_EQ(edges(graph("a,b\n", {.directed = true}).network), "a>b +");
  EXPECT_EQ(edges(graph("% asym\na b\n").network), "a>b +");
  EXPECT_EQ(edges(graph("% asym\na b\n", {.directed = false}).network), "a>b + b>a +");
  EXPECT_EQ(edges(graph("% sym\na b\n", {.directed = true}).network), "a>b + b>a +");
  EXPECT_EQ(edges(graph("a,b\nb,a\nb,c\n").network), "a>b + b>a + b>c +");
  EXPECT_EQ(edges(graph("0 1 0\n0 0 1\n0 0 0\n").network), "a0>a1 + a1>a2 +");
  EXPECT_EQ(edges(graph("*Vertices 3\n*Arcslist\n1 2 3\n").network), "1>2 + 1>3 +");
}

TEST(Graph, BadFilesAreRefusedWithTheirPlace) {
  EXPECT_THAT(graph_refusal(""), HasSubstr("no nodes"));
  EXPECT_THAT(graph_refusal("a,b,1\nb,c,inf\n"), HasSubstr("line 2: the weight 'inf'"));
  EXPECT_THAT(graph_refusal("source,target\na,b\nb,#N/A\n"),
              HasSubstr("line 3: '#N/A' is a spreadsheet's error"));
  EXPECT_THAT(graph_refusal(",a,#N/A\na,0,1\n#N/A,1,0\n"), HasSubstr("a spreadsheet's error"));
  EXPECT_THAT(graph_refusal("a,b,1\na,b,2\n"), HasSubstr("line 2: the edge from 'a' to 'b'"));
  EXPECT_THAT(graph_refusal("0 1 1\n2 0 1\n1 2 0\n"), HasSubstr("edge list or a matrix"));
  EXPECT_THAT(graph_refusal("0 1 0 0 1\n1 0 0 0 1\n0 0 0 0 0\n"), HasSubstr("no square matrix"));
  EXPECT_THAT(graph_refusal(",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n"),
              HasSubstr("line 3: the weight 'x'"));
  EXPECT_THAT(graph_refusal("x,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nsum,1,2,1\n"),
              HasSubstr("no square matrix"));
  EXPECT_THAT(graph_refusal("*Vertices 2\n*Arcs\n1 3\n"), HasSubstr("line 3: '3' is no vertex"));
  EXPECT_THAT(graph_refusal("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]"),
              HasSubstr("line 3: two nodes"));
  EXPECT_THAT(graph_refusal("graph [ node [ id 1 ]"), HasSubstr("whole"));
  EXPECT_THAT(
      graph_refusal(
          "<graphml><graph>\n<node id='a'/>\n<edge source='a' target='z'/></graph></graphml>"),
      HasSubstr("line 3: an edge names 'z'"));
  EXPECT_THAT(graph_refusal("<graphml>\n<graph></graphml>"), HasSubstr("line 2: is damaged"));
}

TEST(Graph, LimitsHold) {
  std::string xml = "<graphml>";
  std::string gml = "graph [";
  for (int k = 0; k < 1000; ++k) {
    xml += "<a b='/>'>";
    gml += "a [";
  }
  EXPECT_THAT(graph_refusal(xml), HasSubstr("64 levels"));
  EXPECT_THAT(graph_refusal(gml), HasSubstr("64 levels"));
  EXPECT_THAT(graph_refusal("<!DOCTYPE g [<!ENTITY a 'b'>]><graphml/>"), HasSubstr("entities"));
  EXPECT_THAT(graph_refusal("*Vertices 99999999999999\n"), HasSubstr("20000 nodes"));
}

TEST(Graph, WhatIsWrittenComesBackInEveryFormat) {
  Random random(4);
  for (int round = 0; round < 300; ++round) {
    Network network{.names = awkward_names(2 + random.below(5), random)};
    const bool weighted = random.chance(0.5);
    for (int source = 0; source < network.size(); ++source) {
      for (int target = 0; target < network.size(); ++target) {
        if (source == target || (!network.edges.empty() && random.chance(0.6))) continue;
        const double weight = any_number(random);
        network.edges.push_back(
            {source, target, weight < 0 ? -1 : 1, weighted ? std::optional(weight) : std::nullopt});
      }
    }
    for (const GraphFormat format :
         {GraphFormat::kEdgeList, GraphFormat::kMatrix, GraphFormat::kGraphml, GraphFormat::kGml,
          GraphFormat::kPajek}) {
      const std::string text = network_text(network, format);
      SCOPED_TRACE(text);
      const NetworkData read = graph(text);
      ASSERT_EQ(read.format, format);
      ASSERT_EQ(edges(read.network), edges(network));
      ASSERT_TRUE(format == GraphFormat::kEdgeList || read.network.names == network.names);
    }
  }
}

TEST(Graph, NodesLeaveWithTheirEdgesAndRules) {
  NetworkData data = graph("a,b\nb,c\n");
  data.rules = {"x", "y", "z"};
  remove_nodes(data, {"a", "q"});
  EXPECT_EQ(edges(data.network), "b>c + c>b +");
  EXPECT_THAT(data.rules, ElementsAre("y", "z"));
}

TEST(Graph, AlignsByNameOrElseByNumber) {
  const auto aligned = [](const std::string& bytes, const std::vector<std::string>& agents) {
    return edges(align_network(graph(bytes, {.directed = true}).network, agents, "g"));
  };
  const std::vector<std::string> named = {"cy", "bob", "ann"};
  const std::vector<std::string> numbered = {"x1", "x2", "x3"};
  EXPECT_EQ(aligned("ann,cy\n", named), "ann>cy +");
  EXPECT_EQ(aligned("2,0\n", numbered), "x3>x1 +");
  EXPECT_EQ(aligned("3,1\n", numbered), "x3>x1 +");
  EXPECT_THAT(refusal([&] { aligned("1,2\n", numbered); }), HasSubstr("no agent"));
  EXPECT_THAT(refusal([&] { aligned("2,0\n", named); }), HasSubstr("no agent"));
  EXPECT_THAT(refusal([&] { aligned("ann,bop\n", named); }), HasSubstr("did you mean 'bob'"));
}

}  // namespace
}  // namespace opinfer::io_test
