//! `bidflow segment`.

#[expect(dead_code)]
mod common;

use bidflow::io::Picture;

use self::common::Folder;

const SIDE: usize = 40;

fn grey(side: usize, shade: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    let (mut bytes, shades) = (Vec::new(), (0..side * side).map(|pixel| shade(pixel / side, pixel % side)));
    let mut writer = png::Encoder::new(&mut bytes, side as u32, side as u32).write_header().unwrap();
    writer.write_image_data(&shades.collect::<Vec<_>>()).unwrap();
    writer.finish().unwrap();
    bytes
}

fn is_in_disc(row: usize, col: usize) -> bool {
    row.abs_diff(18).pow(2) + col.abs_diff(22).pow(2) < 120
}

#[test]
fn two_strokes_cut_out_a_noisy_disc() {
    let folder = Folder::new();
    folder.write(
        "photo.png",
        grey(SIDE, |row, col| (row * 7 + col * 13) as u8 % 11 + if is_in_disc(row, col) { 150 } else { 60 }),
    );
    folder.write(
        "seeds.png",
        grey(SIDE, |row, col| match (row, col) {
            (18, 20..25) => 255,
            (2, 5..30) => 0,
            _ => 128,
        }),
    );
    assert!(
        folder.run("segment photo.png seeds.png --output mask.png", 0).ends_with("of 1600 pixels are the object\n")
    );
    let mask = Picture::decode(&std::fs::read(folder.path().join("mask.png")).unwrap()).unwrap();
    let disc: Vec<bool> = (0..SIDE * SIDE).map(|pixel| is_in_disc(pixel / SIDE, pixel % SIDE)).collect();
    assert_eq!(mask.pixels.iter().map(|pixel| pixel[0] == 255).collect::<Vec<_>>(), disc);

    folder.write("small.png", grey(3, |_, _| 0));
    for (line, message) in [
        ("photo.png small.png -o other.png", "small.png: it has 3 × 3 pixels, and the picture 40 × 40"),
        ("photo.png photo.png -o other.png", "no pixel is opaque white"),
        ("jobs.csv seeds.png -o other.png", "jobs.csv: the PNG picture cannot be read"),
        ("photo.png seeds.png -o seeds.png", "would replace an input"),
    ] {
        assert!(folder.run(&format!("segment {line}"), 2).contains(message), "{line}");
    }
    assert!(!folder.path().join("other.png").exists());
}

#[test]
fn the_manual_shows_the_mask_of_the_example() {
    let (folder, root) = (Folder::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
    for name in ["pear.png", "pear-seeds.png"] {
        folder.write(name, std::fs::read(root.join("examples").join(name)).unwrap());
    }
    folder.run("segment pear.png pear-seeds.png --output mask.png", 0);
    let [found, shown] = [folder.path().join("mask.png"), root.join("docs/pear-mask.png")]
        .map(|path| Picture::decode(&std::fs::read(path).unwrap()).unwrap().pixels);
    assert!(found == shown);
}
