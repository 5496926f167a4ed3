package lapidary.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;

/** Sends requests to paths below one address, over kept-alive connections. Thread-safe. */
public final class Http {
  private static final Duration TIMEOUT = Duration.ofMinutes(10);
  private static final HttpClient CLIENT =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          // No hand-over to a pool, whose wake-ups would count in every timed request.
          .executor(Runnable::run)
          .build();

  private final String baseUrl;

  public Http(String baseUrl) {
    this.baseUrl = baseUrl;
  }

  public Response get(String path, Params params) {
    return send(to(path + "?" + params.encoded()), path, params);
  }

  /** Sends the parameters as a form, so that they may be of any length. */
  public Response post(String path, Params params) {
    HttpRequest.Builder request =
        to(path)
            .header("Content-Type", "application/x-www-form-urlencoded; charset=UTF-8")
            .POST(BodyPublishers.ofString(params.encoded()));
    return send(request, path, params);
  }

  public Response postJson(String path, Params params, String json) {
    HttpRequest.Builder request =
        to(path + "?" + params.encoded())
            .header("Content-Type", "application/json; charset=UTF-8")
            .POST(BodyPublishers.ofString(json));
    return send(request, path, params);
  }

  private HttpRequest.Builder to(String pathAndQuery) {
    return HttpRequest.newBuilder(URI.create(baseUrl + pathAndQuery)).timeout(TIMEOUT);
  }

  private Response send(HttpRequest.Builder builder, String path, Params params) {
    HttpRequest request = builder.build();
    try {
      long start = System.nanoTime();
      HttpResponse<byte[]> response = CLIENT.send(request, BodyHandlers.ofByteArray());
      long nanos = System.nanoTime() - start;
      return new Response(path + "?" + params, response.statusCode(), response.body(), nanos);
    } catch (IOException e) {
      throw new UncheckedIOException("No answer from " + baseUrl + path + "?" + params, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while waiting for " + baseUrl + path, e);
    }
  }
}
