package lapidary.harness;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;

/**
 * Sends requests to paths below one address, over kept-alive connections. Thread-safe. It blocks on
 * the socket, because a client with threads of its own adds their wake-ups to every timed request.
 */
public final class Http {
  private static final int TIMEOUT_MILLIS = 600_000;

  static {
    System.setProperty("http.maxConnections", "32");
    System.setProperty("sun.net.http.retryPost", "false");
  }

  private final String baseUrl;
  private final Runnable check;

  public Http(String baseUrl) {
    this(baseUrl, () -> {});
  }

  /** Runs {@code check} after each answer, once that has been timed. */
  Http(String baseUrl, Runnable check) {
    this.baseUrl = baseUrl;
    this.check = check;
  }

  public Response get(String path, Params params) {
    return send(path, params, "?" + params.encoded(), null, null);
  }

  /** Sends the parameters as a form, so that they may be of any length. */
  public Response post(String path, Params params) {
    return send(path, params, "", "application/x-www-form-urlencoded", params.encoded());
  }

  public Response postJson(String path, Params params, String json) {
    return send(path, params, "?" + params.encoded(), "application/json", json);
  }

  private Response send(String path, Params params, String query, String type, String body) {
    try {
      HttpURLConnection connection =
          (HttpURLConnection)
              URI.create(baseUrl + path + query).toURL().openConnection(Proxy.NO_PROXY);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      connection.setInstanceFollowRedirects(false);
      connection.setRequestProperty("Accept", "*/*");
      long start = System.nanoTime();
      if (body != null) {
        connection.setDoOutput(true);
        connection.setRequestProperty("Content-Type", type + "; charset=UTF-8");
        try (OutputStream out = connection.getOutputStream()) {
          out.write(body.getBytes(StandardCharsets.UTF_8));
        }
      }
      int status = connection.getResponseCode();
      try (InputStream in =
          status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
        byte[] answer = in == null ? new byte[0] : in.readAllBytes();
        long nanos = System.nanoTime() - start;
        check.run();
        return new Response(path + "?" + params, status, answer, nanos);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("No answer from " + baseUrl + path + "?" + params, e);
    }
  }
}
