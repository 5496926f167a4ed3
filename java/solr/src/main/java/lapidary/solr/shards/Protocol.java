package lapidary.solr.shards;

import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import lapidary.lucene.engine.Question;
import lapidary.solr.host.Errors;
import lapidary.solr.host.FacetId;
import lapidary.solr.host.Requests;
import lapidary.solr.host.ShardBrief;
import lapidary.solr.plan.Facet;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.response.SolrQueryResponse;

/**
 * How questions and replies are written. Both are bytes, so values never pass through a parser of
 * text. A shard that does not know this version ignores the questions, and sends no replies.
 *
 * <pre>
 * lapidary.ask.TYPE=QUESTION FACET       the question in Base64, and the facet as the user wrote it
 * lapidary_replies: {"TYPE=FACET": {version, types, reply} or {version, declined}}
 * lapidary_filtered: VERSION             child.fq has narrowed the hits
 * lapidary_parents: BOOLEAN              whether a parent is among the hits, if there are any
 * </pre>
 *
 * <p>Version 1 sends {@code lapidary.TYPE=FACET} beside {@code lapidary.question.TYPE=QUESTION},
 * and gets the bare reply. Shards still answer it.
 */
final class Protocol {
  private static final String ASK = "lapidary.ask.";
  private static final String FIRST_VERSION_FACET = "lapidary.";
  private static final String FIRST_VERSION_QUESTION = "lapidary.question.";
  private static final String REPLIES = "lapidary_replies";
  private static final String FILTERED = "lapidary_filtered";
  private static final String PARENTS = "lapidary_parents";
  private static final String VERSION = "version";
  private static final String TYPES = "types";
  private static final String REPLY = "reply";
  private static final String DECLINED = "declined";

  /** Says why a shard's response has no reply that can be used. */
  static final class NoReply extends Exception {
    private static final long serialVersionUID = 1L;

    NoReply(String reason) {
      super(reason, null, false, false);
    }
  }

  private Protocol() {}

  /** Removes any question that came with the user's request. */
  static void clear(ModifiableSolrParams toShard, List<String> types) {
    types.forEach(type -> toShard.remove(ASK + type));
  }

  static void clearAll(ModifiableSolrParams toShard) {
    toShard.getParameterNames().removeIf(name -> name.startsWith(ASK));
  }

  static void ask(ModifiableSolrParams toShard, FacetId facet, Question question) {
    String encoded = Base64.getUrlEncoder().withoutPadding().encodeToString(question.encode());
    toShard.add(ASK + facet.type, encoded + " " + facet.text);
  }

  /**
   * The texts of the facets of one type that a shard is asked about, each with its encoded
   * question.
   */
  static Map<String, byte[]> questions(String type, SolrParams params) {
    List<String> facets = new ArrayList<>();
    List<String> questions = new ArrayList<>();
    if (ShardBrief.version(params) == 1) {
      facets.addAll(Requests.values(params, FIRST_VERSION_FACET + type));
      questions.addAll(Requests.values(params, FIRST_VERSION_QUESTION + type));
    } else if (ShardBrief.version(params) == ShardBrief.VERSION) {
      for (String asked : Requests.values(params, ASK + type)) {
        List<String> parts = List.of(asked.split(" ", 2));
        questions.add(parts.get(0));
        facets.addAll(parts.subList(1, parts.size()));
      }
    }
    if (facets.size() != questions.size()) {
      throw malformed(type, "facets and questions do not pair up");
    }
    Map<String, byte[]> asked = new LinkedHashMap<>();
    for (int i = 0; i < facets.size(); i++) {
      try {
        asked.put(facets.get(i), Base64.getUrlDecoder().decode(questions.get(i)));
      } catch (IllegalArgumentException e) {
        throw malformed(type, "a question is not Base64");
      }
    }
    return asked;
  }

  static SolrException malformed(String type, String problem) {
    return Errors.refusal(
        "This shard request for "
            + type
            + " is malformed: "
            + problem
            + ". Only a coordinator writes one; ask with "
            + type
            + " itself.");
  }

  static void addReply(ResponseBuilder rb, Facet facet, byte[] reply) {
    NamedList<Object> entry = entry(TYPES, facet.fieldTypes());
    entry.add(REPLY, reply);
    add(rb.rsp, facet.id, ShardBrief.version(rb.req.getParams()) == 1 ? reply : entry);
  }

  static void decline(SolrQueryResponse response, FacetId facet, String reason) {
    add(response, facet, entry(DECLINED, reason));
  }

  static byte[] replyIn(NamedList<Object> response, Facet facet) throws NoReply {
    Object replies = response.get(REPLIES);
    Object found =
        replies instanceof NamedList ? ((NamedList<?>) replies).get(facet.id.toString()) : null;
    NamedList<?> entry = found instanceof NamedList ? (NamedList<?>) found : new NamedList<>();
    if (!Objects.equals(entry.get(VERSION), ShardBrief.VERSION)) {
      throw new NoReply("lacks Lapidary's component, or has another version of it");
    } else if (entry.get(DECLINED) != null) {
      throw new NoReply("declined: " + entry.get(DECLINED));
    } else if (!facet.fieldTypes().equals(entry.get(TYPES))) {
      throw new NoReply(
          "has other field types ("
              + entry.get(TYPES)
              + ") than the coordinator ("
              + facet.fieldTypes()
              + ")");
    }
    return (byte[]) entry.get(REPLY);
  }

  static void confirmChildFilters(SolrQueryResponse response) {
    response.add(FILTERED, ShardBrief.VERSION);
  }

  static boolean confirmsChildFilters(NamedList<Object> response) {
    return Objects.equals(response.get(FILTERED), ShardBrief.VERSION);
  }

  static void tellOfParents(SolrQueryResponse response, boolean areAmongHits) {
    response.add(PARENTS, areAmongHits);
  }

  static Optional<Boolean> parentsIn(NamedList<Object> response) {
    return Optional.ofNullable((Boolean) response.get(PARENTS));
  }

  private static NamedList<Object> entry(String name, String value) {
    NamedList<Object> entry = new SimpleOrderedMap<>();
    entry.add(VERSION, ShardBrief.VERSION);
    entry.add(name, value);
    return entry;
  }

  private static void add(SolrQueryResponse response, FacetId facet, Object entry) {
    NamedList<Object> replies = new NamedList<>();
    NamedList<?> earlier = (NamedList<?>) response.getValues().remove(REPLIES);
    for (int i = 0; earlier != null && i < earlier.size(); i++) {
      replies.add(earlier.getName(i), earlier.getVal(i));
    }
    replies.add(facet.toString(), entry);
    response.add(REPLIES, replies);
  }
}
