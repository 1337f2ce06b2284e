//! Work on many threads whose results come out in order.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

/// How far each thread may run ahead of the output. This is what bounds memory.
const TASKS_AHEAD: usize = 4;

/// Gives `emit` the result of each task, in order, as soon as it is known.
///
/// Each of `threads` threads makes a worker and takes tasks as it has time for them. The calling
/// thread only emits, so results are not held up while `tasks` waits for a slow pipe.
pub fn for_each<Task, Output: Send, Worker: FnMut(Task) -> Output>(
    tasks: impl Iterator<Item = Task> + Send,
    threads: usize,
    new_worker: impl Fn() -> Worker + Sync,
    mut emit: impl FnMut(Output),
) {
    let tasks = Mutex::new(tasks.fuse());
    let (queue, promises) = mpsc::sync_channel(threads * TASKS_AHEAD);
    thread::scope(|scope| {
        let (tasks, new_worker) = (&tasks, &new_worker);
        for queue in vec![queue; threads] {
            scope.spawn(move || {
                let mut worker = new_worker();
                while let Some((task, promise)) = claim(tasks, &queue) {
                    // Only a panic makes the receiver go, and the scope passes that on.
                    let _ = promise.send(worker(task));
                }
            });
        }
        promises.into_iter().map_while(|promise| promise.recv().ok()).for_each(&mut emit);
    });
}

/// Takes the next task and, under the same lock, the next place in the queue for its result.
fn claim<Task, Output>(
    tasks: &Mutex<impl Iterator<Item = Task>>,
    queue: &SyncSender<Receiver<Output>>,
) -> Option<(Task, SyncSender<Output>)> {
    let mut tasks = tasks.lock().ok()?;
    let task = tasks.next()?;
    let (promise, result) = mpsc::sync_channel(1);
    queue.send(result).ok()?;
    Some((task, promise))
}
