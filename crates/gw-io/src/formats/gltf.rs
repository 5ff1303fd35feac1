//! glTF 2.0, as JSON or as GLB. All meshes of the scene, each where its nodes put it, make one.

use std::borrow::Cow;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Component, Path};

use nalgebra::{Matrix4, Point3, Quaternion, UnitQuaternion, Vector3};
use serde::Deserialize;

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{check_memory, check_points};
use crate::base::packed::base64;
use crate::base::scalar::{Class, Scalar};
use crate::input::source;
use crate::model::mesh::{corner, strip};
use crate::model::record::Record;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Root {
    extensions_required: Vec<String>,
    scene: usize,
    scenes: Vec<Scene>,
    nodes: Vec<Node>,
    meshes: Vec<Mesh>,
    accessors: Vec<Accessor>,
    buffer_views: Vec<View>,
    buffers: Vec<Buffer>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Scene {
    nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Node {
    children: Vec<usize>,
    mesh: Option<usize>,
    skin: Option<usize>,
    matrix: Option<[f64; 16]>,
    translation: [f64; 3],
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
}

#[derive(Deserialize)]
struct Mesh {
    primitives: Vec<Primitive>,
}

#[derive(Deserialize)]
struct Primitive {
    attributes: HashMap<String, usize>,
    indices: Option<usize>,
    mode: Option<u32>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Accessor {
    buffer_view: Option<usize>,
    byte_offset: usize,
    component_type: u32,
    normalized: bool,
    count: usize,
    sparse: Option<serde::de::IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct View {
    buffer: usize,
    byte_offset: usize,
    byte_length: usize,
    byte_stride: Option<usize>,
}

#[derive(Deserialize)]
struct Buffer {
    uri: Option<String>,
}

const MAGIC: &[u8] = b"glTF";

pub(super) fn is_gltf(bytes: &[u8]) -> bool {
    let has = |key: &[u8]| memchr::memmem::find(bytes, key).is_some();
    bytes.starts_with(MAGIC) && bytes.get(5) == Some(&0)
        || bytes.trim_ascii_start().starts_with(b"{") && has(b"\"asset\"") && has(b"\"accessors\"")
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("{cause}; export the file again as glTF 2.0"))
}

fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Parsed<&'a T> {
    list.get(index).ok_or_else(|| damaged(format_args!("there is no {kind} {index}")))
}

/// The JSON, and the binary chunk if there is one.
fn chunks(bytes: &[u8]) -> Option<[&[u8]; 2]> {
    let Some(rest) = bytes.strip_prefix(MAGIC) else {
        return Some([bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), &[]]);
    };
    fn chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        bytes.get(8..)?.split_at_checked(u32::from_le_bytes(*bytes.first_chunk()?) as usize)
    }
    let (json, rest) = chunk(rest.strip_prefix(&[2, 0, 0, 0])?.get(4..)?)?;
    Some([json, if rest.is_empty() { rest } else { chunk(rest)?.0 }])
}

/// A buffer in a file of its own must lie in or below `folder`, so that a scene cannot read others.
fn load<'a>(buffer: &Buffer, chunk: &'a [u8], folder: Option<&Path>) -> Parsed<Cow<'a, [u8]>> {
    let Some(uri) = &buffer.uri else { return Ok(chunk.into()) };
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,"))
    {
        return Ok(base64(data.as_bytes())?.into());
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    let is_below = Path::new(&*name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    match folder.map(|folder| folder.join(&*name)).filter(|path| is_below && path.is_file()) {
        Some(path) => Ok(source::load(&path)?.into()),
        None => Err(Fault::new(format!(
            "the buffer {} is not in this file's folder; put it there, or export a .glb",
            quoted(uri)
        ))),
    }
}

impl Node {
    fn transform(&self) -> Matrix4<f64> {
        self.matrix.map(|matrix| Matrix4::from_column_slice(&matrix)).unwrap_or_else(|| {
            let [x, y, z, w] = self.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]);
            let turn = UnitQuaternion::new_normalize(Quaternion::new(w, x, y, z)).to_homogeneous();
            let scale =
                Matrix4::new_nonuniform_scaling(&Vector3::from(self.scale.unwrap_or([1.0; 3])));
            Matrix4::new_translation(&self.translation.into()) * turn * scale
        })
    }
}

impl Root {
    /// The rows of an accessor that has `N` numbers in each.
    fn rows<const N: usize>(&self, index: usize, buffers: &[Cow<[u8]>]) -> Parsed<Vec<[f64; N]>> {
        let accessor = item(&self.accessors, index, "accessor")?;
        let (class, size, full) = match accessor.component_type {
            5120 => (Class::Signed, 1, 127.0),
            5121 => (Class::Unsigned, 1, 255.0),
            5122 => (Class::Signed, 2, 32767.0),
            5123 => (Class::Unsigned, 2, 65535.0),
            5125 => (Class::Unsigned, 4, 1.0),
            5126 => (Class::Float, 4, 1.0),
            other => return Err(damaged(format_args!("the type of number {other} is unknown"))),
        };
        let scalar = Scalar::new(class, size, false).expect("there is such a type");
        let view = accessor.buffer_view.filter(|_| accessor.sparse.is_none());
        let view = item(
            &self.buffer_views,
            view.ok_or_else(|| damaged("sparse arrays are not read"))?,
            "view",
        )?;
        let stride = view.byte_stride.unwrap_or(0).max(N * size);
        let length = accessor
            .count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(N * size));
        let data = item(buffers, view.buffer, "buffer")?.get(view.byte_offset..);
        let data = data.and_then(|data| {
            data.get(..view.byte_length)?.get(accessor.byte_offset..)?.get(..length)
        });
        let data = data.ok_or_else(|| damaged("an array runs past the end of its buffer"))?;
        check_memory(8 * N * accessor.count)?;
        let value = |row: &[u8], k| {
            if accessor.normalized {
                (scalar.at(row, k) / full).max(-1.0)
            } else {
                scalar.at(row, k)
            }
        };
        Ok(data.chunks(stride).map(|row| std::array::from_fn(|k| value(row, k))).collect())
    }

    fn add(
        &self,
        mesh: &Mesh,
        transform: Matrix4<f64>,
        buffers: &[Cow<[u8]>],
        record: &mut Record,
    ) -> Parsed<()> {
        // The parts of a mesh that differ in their material may share their points.
        let mut placed = HashMap::new();
        for primitive in &mesh.primitives {
            let Some(&positions) = primitive.attributes.get("POSITION") else { continue };
            let count = item(&self.accessors, positions, "accessor")?.count;
            let first = match placed.entry(positions) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    check_points(count)?;
                    let first = record.len();
                    for point in self.rows::<3>(positions, buffers)? {
                        record.push(
                            transform.transform_point(&Point3::from(point)).iter().copied(),
                        )?;
                    }
                    *new.insert(first)
                }
            };
            let corners: Vec<usize> = match primitive.indices {
                Some(indices) => self
                    .rows::<1>(indices, buffers)?
                    .into_iter()
                    .map(|[k]| Ok(first + corner(k, count)?))
                    .collect::<Parsed<_>>()?,
                None => (first..first + count).collect(),
            };
            let is_mirrored = transform.determinant() < 0.0;
            let mut push = |[a, b, c]: [usize; 3]| {
                record
                    .faces
                    .push(if is_mirrored { [a, c, b] } else { [a, b, c] }.into_iter().map(Ok))
            };
            match primitive.mode.unwrap_or(4) {
                4 => corners.as_chunks().0.iter().copied().try_for_each(push)?,
                5 => strip(&corners).try_for_each(push)?,
                6 => corners
                    .windows(2)
                    .skip(1)
                    .try_for_each(|edge| push([corners[0], edge[0], edge[1]]))?,
                _ => {}
            }
        }
        Ok(())
    }
}

pub(super) fn parse<'a>(bytes: &[u8], folder: Option<&Path>) -> Parsed<Record<'a>> {
    let [json, chunk] =
        chunks(bytes).ok_or_else(|| damaged("the file is cut short, or of another version"))?;
    check_memory(json.len() + 512 * memchr::memchr_iter(b'{', json).count())?;
    let root: Root = serde_json::from_slice(json)
        .map_err(|cause| damaged(format_args!("the JSON is damaged: {cause}")))?;
    let is_harmless = |name: &&String| {
        ["material", "texture", "lights", "quantization"].iter().any(|part| name.contains(part))
    };
    if let Some(name) = root.extensions_required.iter().find(|name| !is_harmless(name)) {
        return Err(Fault::new(format!(
            "the extension {} is not read; export the meshes without it",
            quoted(name)
        )));
    }
    let buffers: Vec<_> =
        root.buffers.iter().map(|buffer| load(buffer, chunk, folder)).collect::<Parsed<_>>()?;
    let mut record = Record::spatial("");
    let Some(scene) = root.scenes.get(root.scene) else {
        root.meshes
            .iter()
            .try_for_each(|mesh| root.add(mesh, Matrix4::identity(), &buffers, &mut record))?;
        return Ok(record);
    };
    let mut pending: Vec<_> =
        scene.nodes.iter().rev().map(|&node| (node, Matrix4::identity())).collect();
    let mut is_seen = vec![false; root.nodes.len()];
    while let Some((index, above)) = pending.pop() {
        let node = item(&root.nodes, index, "node")?;
        if std::mem::replace(&mut is_seen[index], true) {
            return Err(damaged(format_args!("node {index} has two parents")));
        }
        let transform = above * node.transform();
        if let Some(mesh) = node.mesh {
            root.add(item(&root.meshes, mesh, "mesh")?, transform, &buffers, &mut record)?;
        }
        check_memory(256 * node.children.len())?;
        pending.extend(node.children.iter().rev().map(|&child| (child, transform)));
    }
    if root.nodes.iter().any(|node| node.skin.is_some()) {
        record
            .doubt("", "took a skinned mesh in its rest pose; apply the pose first if it matters");
    }
    Ok(record)
}
