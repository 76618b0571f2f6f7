//! Cancelling a router, and its work.

use super::*;

#[test]
fn a_cancelled_router_refuses_every_question_and_its_clones_do_not() {
    let (router, token) = (canal(), CancelToken::default());
    let (watched, pairs) = (
        router.clone().with_cancellation(token.clone()),
        [("dam", "farm")],
    );
    let record = Record::from(&watched.solve("dam", "farm").unwrap());
    token.cancel();
    let case = (outage::Element::Arc(0), "dam", "farm");
    for error in [
        watched.solve("dam", "farm").err(),
        watched.routes("dam", "farm", 2).err(),
        watched.curve("dam", "farm").err(),
        watched.reach("dam").err(),
        watched.reach_all(|_, _| (), Ok).err(),
        watched.batch(&pairs).err(),
        watched.outages(&pairs, outage::Of::Nodes).err(),
        watched.batch_without(&[case]).err(),
        watched.flow("dam", "farm").err(),
        watched.check(&record).err(),
    ] {
        assert!(matches!(error, Some(Error::Cancelled)), "{error:?}");
    }
    assert_eq!(router.batch(&pairs).unwrap(), [48.6]);
    assert_eq!(path(&router), "dam canal lock farm");
}

#[test]
fn work_that_is_under_way_is_cancelled() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    let roads = numbered(gmcp_gen::Roads::new(20).generate(1).unwrap());
    let watched = || {
        let token = CancelToken::default();
        (roads.clone().with_cancellation(token.clone()), token)
    };
    let (from, to) = pairs(&roads, 1)[0];

    let ((router, token), answered) = (watched(), AtomicUsize::new(0));
    let batch = router.batch_with(&vec![Request::new(from, to); 5000], |_| {
        token.cancel();
        answered.fetch_add(1, Relaxed)
    });
    assert!(matches!(batch, Err(Error::Cancelled)));
    assert!(answered.into_inner() <= rayon::current_num_threads());

    let ((router, token), mut reports) = (watched(), 0);
    let question = router.flow_question().between(from, to).unwrap();
    let flow = question.solve_with_progress(|_| {
        token.cancel();
        reports += 1;
        std::ops::ControlFlow::Continue(())
    });
    assert!(matches!(flow, Err(Error::Cancelled)) && reports == 1);

    // There are too many routes to list, so only cancelling ends this. The batch lets it get going.
    let (router, token) = watched();
    std::thread::scope(|scope| {
        let search = scope.spawn(|| router.routes(from, to, usize::MAX));
        roads.batch(&pairs(&roads, 300)).unwrap();
        token.cancel();
        assert!(matches!(search.join().unwrap(), Err(Error::Cancelled)));
    });
}
