package lapidary.child;

import java.util.List;
import java.util.Random;
import lapidary.model.RandomRequests;
import lapidary.model.Search;
import lapidary.testing.RandomEdits;
import lapidary.testing.Shop;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Random indexes and requests against the model. Set {@code tests.seed} to try other seeds. */
@RunWith(Parameterized.class)
public class RandomIndexTest {
  private static final int REQUESTS_PER_STEP = 8;

  private final Random random;
  private final RandomRequests requests;

  public RandomIndexTest(long seed) {
    random = new Random(seed);
    requests = new RandomRequests(random);
  }

  @Parameterized.Parameters(name = "seed {0}")
  public static List<Long> seeds() {
    long first = Long.getLong("tests.seed", 1);
    return List.of(first, first + 1);
  }

  @Test
  public void agreesThroughUpdatesAndMerges() {
    Shop shop = Shop.withMerges();
    RandomEdits edits = new RandomEdits(random, List.of(shop));
    for (int step = 1; step <= 6; step++) {
      edits.addSegment(1 + random.nextInt(120));
      edits.resendProducts();
      edits.deleteProducts();
      edits.deleteSkus();
      assertAgrees(shop);
      if (step % 3 == 0) {
        shop.merge();
        assertAgrees(shop);
      }
    }
  }

  @Test
  public void agreesOnManySegmentsWithBrokenBlocks() {
    Shop shop = Shop.withoutMerges();
    RandomEdits edits = new RandomEdits(random, List.of(shop));
    for (int step = 0; step < 5; step++) {
      edits.addSegment(1 + random.nextInt(3));
      edits.addSegmentEndingInOrphans(random.nextInt(2));
      edits.addSegmentEndingInOrphans(1 + random.nextInt(60));
      edits.resendProducts();
      edits.deleteParentsOnly();
      edits.deleteSkus();
      assertAgrees(shop);
    }
  }

  @Test
  public void agreesOnOneLargeSegment() {
    Shop shop = Shop.withMerges();
    RandomEdits edits = new RandomEdits(random, List.of(shop));
    edits.addSegment(1200);
    assertAgrees(shop);
    edits.deleteParentsOnly();
    assertAgrees(shop);
    shop.merge();
    assertAgrees(shop);
  }

  private void assertAgrees(Shop shop) {
    shop.assertAgreesWithModel(requests.plain(Search.ALL_SKUS));
    for (int i = 0; i < REQUESTS_PER_STEP; i++) {
      shop.assertAgreesWithModel(requests.withOptions(requests.search()));
    }
  }
}
