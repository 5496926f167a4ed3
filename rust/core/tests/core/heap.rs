use fastrand::Rng;
use lapidary_core::memory::{Budget, Buffer};

const MB: usize = 1 << 20;

#[test]
fn blocks_of_many_threads_keep_their_contents_and_share_one_region() {
    let budget = Budget::new(24 * MB);
    let churn = |seed: u64| {
        let (mut rng, mut held) = (Rng::with_seed(seed), Vec::<(Buffer<u64>, u64)>::new());
        for _ in 0..300 {
            let (len, mark) = (rng.usize(1..MB / 16), rng.u64(..));
            let mut buffer = Buffer::kept(&budget, len).unwrap();
            assert!(buffer.iter().all(|&word| word == 0), "a block has another's contents");
            buffer.fill(mark);
            held.push((buffer, mark));
            if held.len() > 8 {
                let (buffer, mark) = held.swap_remove(rng.usize(..held.len()));
                assert!(buffer.iter().all(|&word| word == mark), "two blocks overlap");
            }
        }
    };
    drop(Buffer::<u8>::kept(&budget, MB));
    std::thread::scope(|scope| (0..4).for_each(|seed| drop(scope.spawn(move || churn(seed)))));
    assert_eq!((budget.used(), budget.mapped()), (0, 64 * MB));
}

/// An emulator, which runs the tests of other processors, drops such advice.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn regions_ask_for_huge_pages_unless_that_is_turned_off() {
    use lapidary_core::{Engine, Settings};

    let kernel_has_them = std::path::Path::new("/sys/kernel/mm/transparent_hugepage").exists();
    for huge_pages in [true, false] {
        let engine = Engine::new(Settings { huge_pages, ..Settings::new(64 * MB, 1) }).unwrap();
        let block = Buffer::<u8>::kept(engine.budget(), MB).unwrap();
        let holds_block = |line: &str| {
            let (start, end) = line.split(' ').next()?.split_once('-')?;
            let address = |hex| usize::from_str_radix(hex, 16).ok();
            Some((address(start)?..address(end)?).contains(&block.as_ptr().addr()))
        };
        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let mut lines = maps.lines().skip_while(|line| holds_block(line) != Some(true));
        let flags = lines.find(|line| line.starts_with("VmFlags:")).unwrap();
        assert_eq!(flags.split(' ').any(|flag| flag == "hg"), huge_pages && kernel_has_them);
    }
}

#[test]
fn empty_regions_go_back_to_the_system_but_for_one() {
    let budget = Budget::new(1024 * MB);
    let block = |bytes| Buffer::<u8>::dirty(&budget, bytes).unwrap().into_kept();
    let mut held: Vec<_> = (0..12).map(|_| block(16 * MB)).collect();
    assert_eq!(budget.mapped(), 192 * MB);

    let large = block(80 * MB);
    assert_eq!(budget.mapped(), 272 * MB);
    drop(large);
    assert_eq!(budget.mapped(), 192 * MB);

    // Two neighbours leave one gap, in a region that has refused a block before.
    held.drain(..2);
    held.push(block(32 * MB));
    assert_eq!(budget.mapped(), 192 * MB);
    held.clear();
    assert_eq!(budget.mapped(), 64 * MB);
}

#[test]
fn touched_memory_serves_the_first_blocks_and_is_not_counted() {
    let budget = Budget::new(100 * MB);
    budget.pre_touch();
    assert_eq!((budget.used(), budget.mapped()), (0, 64 * MB));
    let mut blocks = [(); 2].map(|()| Buffer::<u8>::kept(&budget, 32 * MB).unwrap());
    blocks.iter_mut().for_each(|block| block.fill(7));
    budget.pre_touch();
    assert_eq!((budget.used(), budget.mapped()), (64 * MB, 64 * MB));
    assert!(blocks.iter().all(|block| block.iter().step_by(4096).all(|&byte| byte == 7)));
}

#[test]
fn pages_that_a_few_small_blocks_hold_leave_no_room_for_a_reservation() {
    let budget = Budget::new(128 * MB);
    let mut blocks: Vec<_> =
        std::iter::from_fn(|| Buffer::<u8>::kept(&budget, 512).ok()).enumerate().collect();
    blocks.retain(|(place, _)| place % 8 == 0);
    assert!(budget.used() <= 17 * MB);
    assert!(budget.reserve(100 * MB).is_err());
    drop(blocks);
    assert!(budget.reserve(100 * MB).is_ok());
}
