package lapidary.solr.facet;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lapidary.lucene.engine.Question;
import lapidary.solr.host.Errors;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.response.SolrQueryResponse;

/**
 * How questions and replies ride on Solr's shard requests. A facet is sent as {@code
 * lapidary.TYPE}, beside its question in Base64, so values never pass through a parser of text.
 */
final class ShardProtocol {
  private static final String FACET = "lapidary.";
  private static final String QUESTION = "lapidary.question.";
  private static final String SHARDS = "lapidary.shards";
  private static final String STATS = "lapidary.stats";
  private static final String REPLIES = "lapidary_replies";

  private ShardProtocol() {}

  /**
   * Adds what a shard cannot tell from the rest of a request that Solr's components have changed.
   */
  static void describe(ModifiableSolrParams toShard, ResponseBuilder rb) {
    toShard.set(SHARDS, rb.shards.length);
    toShard.set(STATS, hasStats(rb.req.getParams()));
  }

  static int shardCount(SolrParams params) {
    return params.getBool(ShardParams.IS_SHARD, false) ? Math.max(1, params.getInt(SHARDS, 1)) : 1;
  }

  static boolean hasStats(SolrParams params) {
    return params.getBool(
        params.getBool(ShardParams.IS_SHARD, false) ? STATS : StatsParams.STATS, false);
  }

  static void ask(ModifiableSolrParams toShard, FacetParam facet, Question question) {
    toShard.add(FACET + facet.type, facet.text);
    toShard.add(
        QUESTION + facet.type,
        Base64.getUrlEncoder().withoutPadding().encodeToString(question.encode()));
  }

  static List<Map.Entry<FacetParam, Question>> questions(String type, SolrParams params) {
    String[] facets = Objects.requireNonNullElse(params.getParams(FACET + type), new String[0]);
    String[] questions =
        Objects.requireNonNullElse(params.getParams(QUESTION + type), new String[0]);
    List<Map.Entry<FacetParam, Question>> asked = new ArrayList<>();
    try {
      for (int i = 0; i < facets.length; i++) {
        asked.add(
            Map.entry(
                new FacetParam(type, facets[i], params),
                Question.decode(Base64.getUrlDecoder().decode(questions[i]))));
      }
    } catch (IllegalArgumentException | ArrayIndexOutOfBoundsException e) {
      throw Errors.badRequest(FACET + type + " is for requests between shards. Use " + type + ".");
    }
    return asked;
  }

  static void addReply(SolrQueryResponse response, FacetParam facet, byte[] reply) {
    NamedList<Object> replies = new NamedList<>();
    NamedList<?> earlier = (NamedList<?>) response.getValues().remove(REPLIES);
    for (int i = 0; earlier != null && i < earlier.size(); i++) {
      replies.add(earlier.getName(i), earlier.getVal(i));
    }
    replies.add(name(facet), reply);
    response.add(REPLIES, replies);
  }

  /** Null if the response has none. */
  static byte[] replyIn(NamedList<Object> response, FacetParam facet) {
    NamedList<?> replies = (NamedList<?>) response.get(REPLIES);
    return replies == null ? null : (byte[]) replies.get(name(facet));
  }

  private static String name(FacetParam facet) {
    return facet.type + "=" + facet.text;
  }

  /** The parameters without some facets. They are returned as they are if there are none. */
  static SolrParams without(SolrParams params, List<FacetParam> facets) {
    if (facets.isEmpty()) {
      return params;
    }
    ModifiableSolrParams rest = new ModifiableSolrParams(params);
    remove(rest, facets);
    return rest;
  }

  static void remove(ModifiableSolrParams params, List<FacetParam> facets) {
    for (FacetParam facet : facets) {
      String[] texts = Objects.requireNonNullElse(params.getParams(facet.type), new String[0]);
      String[] others =
          Arrays.stream(texts).filter(text -> !facet.text.equals(text)).toArray(String[]::new);
      params.remove(facet.type);
      if (others.length > 0) {
        params.set(facet.type, others);
      }
    }
  }
}
